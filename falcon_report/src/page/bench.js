// The page of a benchmark. `report` is bench.json; `sketches` has an entry for each of its rows.

const { report, sketches, floor_plans: floorPlans } = data;
const rows = report.rows.map((entry, index) => ({
  ...entry, ...sketches[index],
  figure: (pointer, ...format) => figureAt(report, `/rows/${index}/${pointer}`, ...format),
}));
const distinct = key => [...new Set(rows.map(entry => entry[key]))];
const [scenes, planners] = [distinct('scene'), distinct('planner')];
const colourOf = planner => PLANNER_COLOURS[planners.indexOf(planner) % PLANNER_COLOURS.length];
const nameOf = planner => [swatch(colourOf(planner)), planner];
const rowsOf = scene => rows.filter(entry => entry.scene === scene);
const meanOf = (entry, key) => entry.figures[key]?.mean;
const hasNoFailure = entry => entry.runs > 0 && entry.successes === entry.runs;
const successes = entry =>
  html('span', { class: entry.successes < entry.runs ? 'bad' : '' }, entry.figure('successes', 0), ' of ', entry.figure('runs', 0));

// Only a planner that never failed can be the quickest: a crash is a short flight.
function meanTime(entry) {
  const isBest = hasNoFailure(entry) && planners.length > 1
    && rowsOf(entry.scene).filter(hasNoFailure).every(other => meanOf(other, 'time_s') >= meanOf(entry, 'time_s'));
  return html('span', { class: isBest ? 'best' : '' }, entry.figure('figures/time_s/mean', 1));
}

function overview() {
  const slowest = scene => largest(rowsOf(scene).map(entry => meanOf(entry, 'time_s') ?? 0));
  const cell = entry => html('div', { class: 'race' },
    html('div', {}, entry.successes < entry.runs && html('span', { class: 'bad' }, `${entry.runs - entry.successes} failed · `),
      meanTime(entry), html('span', { class: 'soft' }, ' ± ', entry.figure('figures/time_s/std', 1))),
    bar(meanOf(entry, 'time_s') / slowest(entry.scene), colourOf(entry.planner)));
  return card('Versatility: exploration time in each scene, s',
    table(['', ...scenes], planners.map(planner => [nameOf(planner), ...rows.filter(entry => entry.planner === planner).map(cell)])),
    note('Mean ± deviation over all flights, failed ones included. A success ends complete and breaks no flight rule.'));
}

function efficiency(entries) {
  const measures = [['time_s', 'Time, s', 1], ['distance_m', 'Distance, m', 1], ['coverage_m3', 'Coverage, m³', 0], ['speed_m_s', 'Speed, m/s', 2]];
  const parts = ['mean', 'std', 'min', 'max'];
  const cell = (entry, [key, , digits], part) => (key === 'time_s' && part === 'mean' ? meanTime(entry)
    : html('span', { class: part === 'mean' ? '' : 'soft' }, entry.figure(`figures/${key}/${part}`, digits)));
  const body = table(['', ...measures.flatMap(() => parts)],
    entries.map(entry => [nameOf(entry.planner), ...measures.flatMap(measure => parts.map(part => cell(entry, measure, part)))]));
  body.prepend(html('tr', {}, html('th'), measures.map(([, title]) => html('th', { colspan: 4 }, title))));
  return card('Efficiency', body);
}

// `columns` are [heading, pointer below the row's figures, digits, whether it is a share].
function figureTable(entries, columns, lead = []) {
  return table(['', ...lead.map(([head]) => head), ...columns.map(([head]) => head)], entries.map(entry => [
    nameOf(entry.planner), ...lead.map(([, cell]) => cell(entry)),
    ...columns.map(([, pointer, ...format]) => entry.figure(`figures/${pointer}`, ...format))]));
}

function completeness(entries) {
  const isTeam = entries.some(entry => entry.figures.min_separation_m);
  const team = [['least separation, m', 'min_separation_m/min', 2], ['radio, kbit/s', 'radio_kbit_s/max', 0]];
  return card('Completeness and safety', figureTable(entries, [['seen', 'seen_share/mean', 1, true],
    ['least seen', 'seen_share/min', 1, true], ['least clearance, m', 'min_clearance_m/min', 2], ...(isTeam ? team : [])], [['successes', successes]]));
}

function timesToSeen(entries) {
  const keys = [...report.seen_percentages.map(percentage => `time_to_${percentage}_s`), 'time_s'];
  const cell = (entry, key) => html('span', {}, entry.figure(`figures/${key}/mean`, 1), html('span', { class: 'soft' },
    entry.figures[key]?.count > 1 && [' ± ', entry.figure(`figures/${key}/ci95`, 1)],
    entry.figures[key]?.count < entry.runs && [' (', entry.figure(`figures/${key}/count`, 0), ' of ', entry.figure('runs', 0), ')']));
  return card('Time to a share seen, s',
    table(['', ...report.seen_percentages.map(percentage => `${percentage}%`), 'the end'],
      entries.map(entry => [nameOf(entry.planner), ...keys.map(key => cell(entry, key))])),
    note('Mean ± its 95% confidence interval, over the flights that got so far.'));
}

function timeSplit(entries) {
  return card('Where the time went, s', figureTable(entries, [['gaining', 'gaining_s/mean', 1],
    ['crossing seen space', 'crossing_s/mean', 1], ['below 1.5 m/s', 'slow_s/mean', 1], ['after 95% seen', 'tail_s/mean', 1]]));
}

function responsiveness(entries) {
  const stages = report.stages.map(stage => [stage, `${stage}_stage_ms/mean`, 2]);
  return card('Responsiveness: processor time, ms', figureTable(entries, [['mapping a frame', 'mapping_ms/mean', 2], ...stages,
    ['whole iteration', 'planning_ms/mean', 2], ['p99', 'planning_p99_ms/mean', 2], ['longest', 'planning_max_ms/max', 2],
    ['peak memory, MB', 'peak_memory_mb/max', 0]]));
}

function coverage(entries) {
  const lines = entries.map(entry => ({ name: entry.planner, colour: colourOf(entry.planner), ...spreadOf(entry.curves) }));
  const end = largest(lines.map(line => line.points.at(-1)?.[0] ?? 0));
  return card('Coverage, m³: mean, and least to greatest', chart(lines, { end, height: Math.max(240, 28 * entries.length) }));
}

function flights(entries, plan) {
  if (!plan) return null;
  const image = floorPlanImage(plan);
  return grid('flights', entries.filter(entry => entry.paths).map(entry => card(nameOf(entry.planner),
    flightOver(plan, image, entry.paths), note(`Seed ${entry.path_seed}, of median time; from blue to red.`))));
}

function sceneSection(scene, index) {
  const entries = rowsOf(scene);
  return [html('h2', {}, scene), efficiency(entries), timesToSeen(entries),
    grid('', coverage(entries), completeness(entries)), responsiveness(entries), timeSplit(entries),
    flights(entries, floorPlans[index])];
}

function failures() {
  const failed = report.runs.filter(run => run.failure !== null);
  return failed.length > 0 && card(html('span', { class: 'bad' }, `Failed runs: ${failed.length}`),
    table(['scene', 'planner', 'seed', 'why'], failed.map(run => [run.scene, run.planner, run.seed, run.failure]), 'prose'));
}

document.title = 'FALCON benchmark';
fill(document.body, {}, [
  html('header', {}, html('div', { class: 'brand' }, 'FALCON'), html('h1', {}, 'Benchmark'),
    note(`${report.runs.length} runs  ·  robot ${report.robot}  ·  time limit ${report.time_limit_s} s`),
    report.missing_runs > 0 && html('p', { class: 'bad' }, `${report.missing_runs} more runs have not been flown or gathered yet.`)),
  overview(), failures(), scenes.map(sceneSection),
]);
