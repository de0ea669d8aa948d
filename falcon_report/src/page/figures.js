// The benchmark's figures: coverage with its spread, and flights over the map.

const PLANNER_COLOURS = ['#2563eb', '#f97316', '#10b981', '#e11d48', '#8b5cf6', '#0891b2', '#ca8a04', '#db2777',
  '#65a30d', '#78716c', '#6366f1', '#b45309'];
const TIME_COLOURS = [[37, 99, 235], [16, 185, 129], [245, 158, 11], [225, 29, 72]];

// A run that has ended keeps its last value.
function valueAt({ times, curve }, time) {
  const next = countUpTo(times, time);
  if (next === 0 || next === curve.length) return curve[Math.max(next - 1, 0)][1];
  const [[t0, v0], [t1, v1]] = [curve[next - 1], curve[next]];
  return v0 + (v1 - v0) * (time - t0) / (t1 - t0);
}

// The mean of the curves, in a band from the least to the greatest.
function spreadOf(curves) {
  const runs = curves.filter(curve => curve.length).map(curve => ({ curve, times: curve.map(point => point[0]) }));
  const end = largest(runs.map(run => run.times.at(-1)));
  const samples = Array.from({ length: runs.length && 121 }, (_, index) => end * index / 120)
    .map(time => [time, runs.map(run => valueAt(run, time))]);
  return {
    points: samples.map(([time, values]) => [time, values.reduce((sum, value) => sum + value) / values.length]),
    band: samples.map(([time, values]) => [time, Math.min(...values), Math.max(...values)]),
  };
}

function floorPlanImage({ columns, counts: packed }) {
  const counts = unpack(packed, Uint8Array);
  const filled = counts.filter(Boolean).sort();
  // Floors and ceilings add a little to every cell, and walls a lot.
  const [floor, wall] = [0.3, 0.97].map(share => filled[Math.floor(share * filled.length)]);
  const image = new ImageData(columns, counts.length / columns);
  counts.forEach((count, cell) => {
    const strength = clamp((count - floor) / Math.max(wall - floor, 1), 0, 1);
    if (count) image.data.set([100, 116, 145, 26 + 229 * strength], 4 * cell);
  });
  const canvas = html('canvas', { width: image.width, height: image.height });
  canvas.getContext('2d').putImageData(image, 0, 0);
  return canvas;
}

function flightOver(plan, image, paths) {
  const zoom = 640 / Math.max(image.width, image.height);
  const canvas = html('canvas', { width: 640, height: Math.ceil(image.height * zoom) });
  const context = canvas.getContext('2d');
  context.setTransform(zoom, 0, 0, -zoom, (640 - image.width * zoom) / 2, canvas.height);
  Object.assign(context, { imageSmoothingEnabled: false, lineWidth: 3.5 / zoom, lineCap: 'round' }).drawImage(image, 0, 0);
  for (const path of paths) {
    const cells = path.map(point => point.map((value, axis) => (value - plan.corner[axis]) / plan.cell_size));
    cells.slice(1).forEach((cell, index) => {
      context.strokeStyle = `rgb(${blend(TIME_COLOURS, index / cells.length)})`;
      context.beginPath();
      context.moveTo(...cells[index]);
      context.lineTo(...cell);
      context.stroke();
    });
  }
  return canvas;
}
