// The page of a single run.

const { summary, series } = data;
const figure = (...where) => figureAt(summary, ...where);
const records = (base64, size) => {
  const values = unpack(base64, Float32Array);
  return Array.from({ length: values.length / size }, (_, index) => [...values.subarray(size * index, size * (index + 1))]);
};
const progress = records(series.progress, 3);
const rates = series.rates.map(packed => unpack(packed, Float32Array));
const wasFlown = !summary.findings;
const charts = [];

function timeChart(lines, options = {}) {
  charts.push(chart(lines, { end: summary.time_s, ...options }));
  return charts.at(-1);
}

// At most `count` points, each the highest of its stretch, so that no peak is lost.
function peaksOf(points, count = 600) {
  const stretch = Math.ceil(points.length / count);
  return Array.from({ length: Math.ceil(points.length / stretch) || 0 }, (_, index) =>
    points.slice(index * stretch, (index + 1) * stretch).reduce((best, point) => (point[1] > best[1] ? point : best)));
}

function heading() {
  const isGood = ['complete', 'replayed'].includes(summary.outcome);
  const setup = [['planner', summary.planner], ['robot', summary.robot], ['seed', summary.seed]];
  return html('header', {},
    html('div', { class: 'brand' }, wasFlown ? 'FALCON flight' : 'FALCON replay'),
    html('div', { class: 'title' }, html('h1', {}, summary.scene),
      html('span', { class: `badge ${isGood ? 'good' : 'bad'}` }, summary.outcome.replace('_', ' '))),
    note([...setup.map(pair => pair.join(' ')), ...(summary.conditions ?? []), summary.reason].filter(Boolean).join('  ·  ')));
}

function tiles() {
  const tile = (name, unit, ...where) =>
    html('div', { class: 'card' }, note(name), html('b', {}, figure(...where)), html('span', { class: 'soft' }, ` ${unit}`));
  return grid('tiles',
    tile('Time', 's', '/time_s', 1), tile('Distance', 'm', '/distance_m', 1), tile('Coverage', 'm³', '/coverage_m3', 0),
    summary.seen_share !== null && tile('Seen', '', '/seen_share', 1, true),
    summary.min_clearance_m !== null && tile('Least clearance', 'm', '/min_clearance_m', 2),
    isTeam && tile('Least separation', 'm', '/min_separation_m', 2),
    tile('Planning, mean', 'ms', '/planning_ms/mean', 2), !isTeam && tile('Mapping, mean', 'ms', '/mapping_ms/mean', 2));
}

function remarks() {
  const list = (title, items) => items.length > 0 && card(title, html('ul', {}, items));
  return [
    list('The recording', (summary.findings ?? []).map(found => html('li', { class: found.is_warning ? 'bad' : '' }, found.text))),
    list('Broken flight rules', summary.broken_rules.map(broken => html('li', { class: 'bad' },
      `${broken.rule} reached ${broken.worst.toPrecision(4)} where ${broken.allowed.toPrecision(4)} is allowed, `
      + `first at ${broken.time_s.toFixed(2)} s`))),
  ];
}

function teamCard() {
  const cells = (vehicle, index) => [
    [swatch(vehicleColour(index)), vehicle.id], html('span', { title: vehicle.reason }, vehicle.state),
    figure(`/vehicles/${index}/seen_first`, 1, true), bar(vehicle.seen_first, vehicleColour(index)),
    ...[['distance_m', 1], ['min_clearance_m', 2], ['planning_ms/mean', 2], ['radio_kbit_s', 0]]
      .map(([key, digits]) => figure(`/vehicles/${index}/${key}`, digits))];
  return card('The team',
    table(['vehicle', 'state', 'seen first', '', 'distance, m', 'least clearance, m', 'planning, ms', 'radio, kbit/s'], summary.vehicles.map(cells)),
    note('The map, the plans and the curves on this page are those of vehicle 1. Peaks and tables are over the whole team.'));
}

function splitCard() {
  const parts = { gaining: 'Gaining new space', crossing: 'Crossing seen space', slow: 'Below 1.5 m/s', tail: 'After 95% was seen' };
  return card('Where the time went',
    table(['', 'seconds', 'share of the flight'], Object.entries(parts).map(([key, name]) =>
      [name, figure(`/split_s/${key}`, 1), bar(summary.split_s[key] / summary.time_s)])),
    note('Gaining means that the map grew by 1 m³/s or more. The last two rows overlap the first two.'));
}

function limitCards() {
  const kinds = [['speed', 'Speed, m/s'], ['acceleration', 'Acceleration, m/s²'], ['yaw_rate', 'Yaw rate, rad/s'],
    ['yaw_acceleration', 'Yaw acceleration, rad/s²']];
  return kinds.map(([key, title], index) => {
    const points = peaksOf(Array.from(rates[index], (value, step) => [step * series.step, value]));
    return card(title,
      timeChart([{ points, colour: index < 2 ? '#3b82f6' : '#8b5cf6', width: 1.1, filled: true }], { limit: summary.limits[key], height: 150 }),
      note('Limit ', figure(`/limits/${key}`, 2), wasFlown && ['  ·  commanded peak ', figure(`/commanded_peaks/${key}`, 2)],
        '  ·  flown peak ', figure(`/flown_peaks/${key}`, 2)));
  });
}

function computeCards() {
  const timing = (name, pointer) => [name, ...['mean', 'p99', 'max'].map(key => figure(`${pointer}/${key}`, 2))];
  const line = (name, packed, colour) => ({ name, colour, points: peaksOf(records(packed, 2)), width: 1.1 });
  return [
    card('Compute time, ms', timeChart([line('Planning iteration', series.planning, '#f97316'), line('Mapping a frame', series.mapping, '#14b8a6')])),
    card('Compute per stage, ms',
      table(['', 'mean', 'p99', 'max'], [timing('Mapping a frame', '/mapping_ms'), timing('Planning iteration', '/planning_ms'),
        ...Object.keys(summary.stages_ms).map(stage => timing(`\u2003${stage}`, `/stages_ms/${stage}`))]),
      note(figure('/iterations', 0), ' iterations  ·  ', figure('/frames', 0), ' frames  ·  processor time ',
        figure('/cpu_s', 1), ' s  ·  peak memory ', figure('/peak_memory_mb', 0), ' MB')),
  ];
}

function readout(time, { zones, frontiers, step }) {
  charts.forEach(shown => shown.showTime(time));
  const [, coverage, share] = progress.findLast(sample => sample[0] <= time + 1e-3) ?? [0, 0, 0];
  const speed = rates[0][Math.min(Math.floor(step), rates[0].length - 1)] ?? 0;
  const seen = summary.seen_share === null ? '' : `  ·  ${(100 * share).toFixed(1)}% seen`;
  return `${time.toFixed(1)} s  ·  ${speed.toFixed(1)} m/s\n${coverage.toFixed(0)} m³${seen}\n`
    + `${zones.length} zones  ·  ${frontiers.length} frontiers`;
}

const replay = new Replay({
  flights: series.flights.map(packed => records(packed, 4)), box: series.box, speeds: rates[0], topSpeed: summary.limits.speed,
  people: series.people.map(packed => unpack(packed, Float32Array)),
  fieldOfView: summary.settings['sensor.horizontal_fov'] * Math.PI / 180, range: +summary.settings['sensor.range'],
}, summary.time_s, readout);

document.title = `${summary.scene} · FALCON`;
fill(document.body, {}, [
  heading(), tiles(), remarks(), replay.node,
  note('Drag to turn, shift-drag or right-drag to move, scroll to zoom. Lower the height to see the floors below.'),
  isTeam && teamCard(),
  grid('', card('Coverage, m³', timeChart([{ points: progress, colour: '#10b981', filled: true }], { height: 180 })),
    splitCard(), limitCards(), computeCards()),
  summary.unreachable.length > 0 && folded(`Places left unreachable: ${summary.unreachable.length}`,
    table(['x', 'y', 'z'], summary.unreachable.map(centre => centre.map(value => value.toFixed(1))), 'prose')),
  folded('Settings', table(null, Object.entries(summary.settings), 'prose')),
]);
// report.html#t=42 opens at that second.
replay.start(+(/^#t=(\d+\.?\d*)$/.exec(location.hash)?.[1] ?? summary.time_s));
