// Line charts against time.
// Not `plotters`: its SVG is a fixed picture, but here a cursor follows the replay and the colours follow the theme.

const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

function ticks(most, count) {
  const rough = most / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  return Array.from({ length: Math.floor(most / step + 1e-9) + 1 }, (_, index) => +(index * step).toPrecision(6));
}

// Each line has a colour and points [time, value], and may have a name, a band of [time, low, high], or `filled`.
function chart(lines, { end, limit = null, height = 220 }) {
  const [width, left, right, top, bottom] = [600, 42, 14, 8, 22];
  const values = lines.flatMap(line => [...line.points.map(point => point[1]), ...(line.band ?? []).map(span => span[2])]);
  const most = 1.06 * Math.max(largest(values), limit ?? 0, 1e-3);
  const span = Math.max(end, 1);
  const x = time => +(left + (time / span) * (width - left - right)).toFixed(1);
  const y = value => +(height - bottom - (value / most) * (height - top - bottom)).toFixed(1);
  const trace = points => points.map(([time, value]) => `${x(time)},${y(value)}`).join(' ');
  const level = (value, kind) => svg('line', { class: kind, x1: left, x2: width - right, y1: y(value), y2: y(value) });
  const outline = ({ band, points, filled }) => {
    const spans = band ?? (filled ? points.map(([time, value]) => [time, 0, value]) : []);
    return [...spans.map(([time, , high]) => [time, high]), ...spans.map(([time, low]) => [time, low]).reverse()];
  };
  const cursor = svg('line', { class: 'cursor', y1: top, y2: height - bottom, visibility: 'hidden' });
  const plot = svg('svg', { class: 'chart', viewBox: `0 0 ${width} ${height}` },
    ticks(most, height / 30).map(value =>
      [level(value, 'rule'), svg('text', { x: left - 7, y: y(value) + 4, 'text-anchor': 'end' }, value)]),
    ticks(span, 9).map(time => svg('text', { x: x(time), y: height - 5, 'text-anchor': 'middle' }, `${time} s`)),
    lines.map(line => svg('polygon', { points: trace(outline(line)), fill: line.colour, opacity: 0.14 })),
    lines.map(line => svg('polyline', {
      points: trace(line.points), fill: 'none', stroke: line.colour, 'stroke-width': line.width ?? 1.8, 'stroke-linejoin': 'round',
    })),
    limit !== null && level(limit, 'limit'),
    cursor);
  const names = lines.filter(line => line.name).map(line => html('span', {}, swatch(line.colour), line.name));
  const node = html('div', {}, plot, html('div', { class: 'legend' }, names));
  node.showTime = time => fill(cursor, { x1: x(time), x2: x(time), visibility: 'visible' }, []);
  return node;
}
