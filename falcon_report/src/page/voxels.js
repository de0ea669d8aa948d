// Draws the map in software, so that the replay needs no GPU. The view is orthographic: every voxel's
// face then has the same outline, which makes it cheap to fill.

const HEIGHT_COLOURS = [[58, 76, 122], [64, 116, 176], [86, 168, 204], [160, 214, 226], [232, 243, 246]];
const FRESH_COLOUR = [255, 226, 150];
const FRESH_SECONDS = 1.5;
const FACE_LIGHT = [0.8, 0.62, 1];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

// Maps metres to [x, y, nearness], in the pixels of a canvas of that size.
function projection({ azimuth, elevation, span, centre }, width, height) {
  const [sinA, cosA, sinE, cosE] = [Math.sin(azimuth), Math.cos(azimuth), Math.sin(elevation), Math.cos(elevation)];
  const scale = height / span;
  const axes = [[cosA, sinA, 0], [sinA * sinE, -cosA * sinE, -cosE], [sinA * cosE, -cosA * cosE, sinE]]
    .map(axis => axis.map(part => part * scale));
  const shift = [width / 2, height / 2, 0].map((middle, index) => middle - dot(axes[index], centre));
  return { axes, scale, project: point => axes.map((axis, index) => shift[index] + dot(axis, point)) };
}

// The voxels in the order in which they were seen, each with a bit for every face that has no neighbour.
function readVoxels({ words: packed, count }, duration) {
  const words = unpack(packed, Uint16Array);
  const keyOf = (x, y, z) => (x >> 3) + 8200 * ((y >> 3) + 8200 * (z >> 3));
  const [cells, order, blocks] = [new Int32Array(3 * count), new Float64Array(count), new Map()];
  for (let at = 0, voxel = 0; at < words.length;) {
    const [x, y, z] = words.subarray(at, at + 3).map(index => 8 * index);
    const block = new Uint8Array(512);
    blocks.set(keyOf(x, y, z), block);
    const end = at + 4 + 2 * words[at + 3];
    for (at += 4; at < end; at += 2, voxel++) {
      const number = words[at];
      block[number] = 1;
      cells.set([x + (number & 7), y + (number >> 3 & 7), z + (number >> 6)], 3 * voxel);
      order[voxel] = words[at + 1] * count + voxel;
    }
  }
  const isOpen = (x, y, z) => (blocks.get(keyOf(x, y, z))?.[(x & 7) + 8 * (y & 7) + 64 * (z & 7)] ? 0 : 1);
  const voxels = { cells: new Uint16Array(3 * count), times: new Float32Array(count), faces: new Uint8Array(count) };
  order.sort().forEach((key, voxel) => {
    const from = 3 * (key % count);
    const [x, y, z] = [cells[from], cells[from + 1], cells[from + 2]];
    voxels.cells.set([x, y, z], 3 * voxel);
    voxels.times[voxel] = (Math.floor(key / count) / 65535) * duration;
    voxels.faces[voxel] = isOpen(x - 1, y, z) | isOpen(x + 1, y, z) << 1 | isOpen(x, y - 1, z) << 2
      | isOpen(x, y + 1, z) << 3 | isOpen(x, y, z + 1) << 5;
  });
  return voxels;
}

class VoxelPainter {
  constructor(canvas, source, duration) {
    Object.assign(this, readVoxels(source, duration), { canvas, corner: source.corner, size: source.size });
    this.extent = [1, 1, 1];
    this.cells.forEach((cell, index) => { this.extent[index % 3] = Math.max(this.extent[index % 3], cell + 1); });
  }

  // Shows the voxels seen by `time`, up to layer `top`. While the view stays, only new voxels are filled in.
  paint(view, width, height, time, top, glows) {
    const count = countUpTo(this.times, time + 1e-3);
    const key = JSON.stringify([view, width, height, top]);
    if (this.image?.width !== width || this.image.height !== height) {
      Object.assign(this.canvas, { width, height });
      this.image = new ImageData(width, height);
      [this.nearness, this.owners] = [new Float32Array(width * height), new Int32Array(width * height)];
    }
    if (key !== this.key || count < this.drawn) {
      this.nearness.fill(-1e9);
      this.owners.fill(-1);
      [this.key, this.drawn] = [key, 0];
    }
    const lens = projection(view, width, height);
    for (const axis of [0, 1, 2]) this.fillFaces(lens, axis, count, top);
    this.drawn = count;
    this.shade(lens.scale, glows ? time : Infinity, top);
    this.canvas.getContext('2d').putImageData(this.image, 0, 0);
  }

  fillFaces({ axes, project }, axis, count, top) {
    const { cells, faces, nearness, owners, image: { width, height } } = this;
    const steps = [0, 1, 2].map(along => axes.map(screen => screen[along] * this.size));
    const side = steps[axis][2] > 0 ? 1 : 0;
    const [u, v] = [steps[(axis + 1) % 3], steps[(axis + 2) % 3]];
    const area = u[0] * v[1] - u[1] * v[0];
    if (Math.abs(area) < 1e-9) return;
    // From an offset on the screen to the place on the face, and to the change in nearness.
    const [ux, uy, vx, vy] = [v[1] / area, -v[0] / area, -u[1] / area, u[0] / area];
    const [slopeX, slopeY] = [ux * u[2] + vx * v[2], uy * u[2] + vy * v[2]];
    const [reachX, reachY] = [0, 1].map(screen => (Math.abs(u[screen]) + Math.abs(v[screen])) / 2);
    const [x0, y0, n0] = project(this.corner.map((low, along) => low + this.size * (along === axis ? side : 0.5)));
    const [[xx, xy, xn], [yx, yy, yn], [zx, zy, zn]] = steps;
    const [bit, cutLayer] = [1 << (2 * axis + side), axis === 2 ? top : -1];
    for (let voxel = this.drawn; voxel < count; voxel++) {
      const z = cells[3 * voxel + 2];
      if (z > top || !(faces[voxel] & bit || z === cutLayer)) continue;
      const x = cells[3 * voxel], y = cells[3 * voxel + 1];
      const midX = x0 + x * xx + y * yx + z * zx, midY = y0 + x * xy + y * yy + z * zy;
      const midNear = n0 + x * xn + y * yn + z * zn;
      const first = Math.max(0, Math.ceil(midX - reachX)), last = Math.min(width - 1, Math.floor(midX + reachX));
      const lastLine = Math.min(height - 1, Math.floor(midY + reachY));
      for (let line = Math.max(0, Math.ceil(midY - reachY)); line <= lastLine; line++) {
        for (let column = first; column <= last; column++) {
          const dx = column - midX, dy = line - midY, pixel = line * width + column;
          if (Math.abs(ux * dx + uy * dy) > 0.5001 || Math.abs(vx * dx + vy * dy) > 0.5001) continue;
          const near = midNear + slopeX * dx + slopeY * dy;
          if (near <= nearness[pixel]) continue;
          nearness[pixel] = near;
          owners[pixel] = 4 * voxel + axis;
        }
      }
    }
  }

  // Colours by height, and darkens creases: pixels that lie deeper than the mean of two opposite neighbours.
  shade(scale, time, top) {
    const { cells, times, nearness, owners, image: { width, data: bytes } } = this;
    const pixels = new Uint32Array(bytes.buffer);
    const palette = Uint8Array.from({ length: 3 * (top + 1) }, (_, index) =>
      blend(HEIGHT_COLOURS, Math.floor(index / 3) / Math.max(top, 1))[index % 3]);
    const reach = clamp(4 * this.size * scale, 3, 40);
    const offsets = Int32Array.from([[1, 0.2], [-0.15, 0.75], [0.35, 0.35], [-0.2, 0.2]],
      ([dx, dy]) => Math.ceil(dy * reach) * width + Math.round(dx * reach));
    const [freshRed, freshGreen, freshBlue] = FRESH_COLOUR;
    for (let pixel = 0; pixel < pixels.length; pixel++) {
      const owner = owners[pixel];
      if (owner < 0) {
        pixels[pixel] = 0;
        continue;
      }
      let crease = 0;
      for (let pair = 0; pair < 4; pair++) {
        const offset = offsets[pair];
        if (pixel < offset || pixel + offset >= pixels.length) continue;
        const depth = (nearness[pixel - offset] + nearness[pixel + offset] - 2 * nearness[pixel]) / reach;
        if (depth > 0) crease += depth < 1 ? depth : 1;
      }
      const light = FACE_LIGHT[owner & 3] * (1 - 0.1 * crease), colour = 3 * cells[3 * (owner >> 2) + 2];
      const glow = Math.max(0, 0.8 - 0.8 * (time - times[owner >> 2]) / FRESH_SECONDS), own = 1 - glow;
      pixels[pixel] = 255 << 24 | light * (own * palette[colour + 2] + glow * freshBlue) << 16
        | light * (own * palette[colour + 1] + glow * freshGreen) << 8 | light * (own * palette[colour] + glow * freshRed);
    }
  }
}
