// What the replay draws over the map: the planner's state, the flights, people and the vehicles.

const FLIGHT_COLOURS = [[255, 94, 87], [255, 159, 67], [255, 234, 130]];
const COLOURS = {
  free: '#4fe0a0', unknown: '#b49bff', graph: '#9fb4d8', frontier: '#ff5fb8', dormant: '#8b7d94',
  coverage: '#ffffff', local: '#38f2ff', flight: '#ff9f43', box: '#42537a', person: '#ffd23f',
};
const isTeam = data.series.flights.length > 1;
// Steps of the golden angle keep any number of hues apart.
const vehicleColour = index => `hsl(${(30 + 137.5 * index) % 360} 95% 62%)`;

// Undoes the packing of record/snapshots.rs.
function readSnapshot({ times, words: packed, corner, size }, time) {
  const words = unpack(packed[countUpTo(times, time + 1e-3) - 1] ?? '', Uint16Array);
  let at = 0;
  const word = () => words[at++] ?? 0;
  const list = read => Array.from({ length: word() }, read);
  const point = () => corner.map((low, axis) => low + (word() / 65535) * size[axis]);
  return {
    zones: list(() => ({ centre: point(), isFree: word() === 1, volume: word() })),
    edges: list(() => [word(), word()]),
    frontiers: list(() => ({ isActive: word() === 1, points: list(point) })),
    viewpoints: list(() => ({ position: point(), yaw: (word() / 65535 - 0.5) * 2 * Math.PI })),
    coveragePath: list(point),
    localPath: list(point),
  };
}

class Pen {
  constructor(context, { project, scale }) {
    Object.assign(this, { context, project, scale });
    context.lineJoin = context.lineCap = 'round';
  }

  trace(points) {
    this.context.beginPath();
    for (const point of points) this.context.lineTo(...this.project(point).slice(0, 2));
  }

  line(points, colour, width, dashes = []) {
    this.trace(points);
    Object.assign(this.context, { strokeStyle: colour, lineWidth: width }).setLineDash(dashes);
    this.context.stroke();
  }

  shape(points, colour) {
    this.trace(points);
    Object.assign(this.context, { fillStyle: colour }).fill();
  }

  spot(point, colour, radius) {
    this.context.beginPath();
    this.context.arc(...this.project(point).slice(0, 2), radius, 0, 2 * Math.PI);
    Object.assign(this.context, { fillStyle: colour }).fill();
  }

  badge(point, text, colour) {
    this.spot(point, colour, 8);
    Object.assign(this.context, { fillStyle: '#0a0f1b', font: 'bold 11px system-ui', textAlign: 'center', textBaseline: 'middle' })
      .fillText(text, ...this.project(point).slice(0, 2));
  }
}

const towards = ([x, y, z], yaw, length) => [x + length * Math.cos(yaw), y + length * Math.sin(yaw), z];

function drawBox(pen, [x, y]) {
  pen.line([[0, 0, 0], [x, 0, 0], [x, y, 0], [0, y, 0], [0, 0, 0]], COLOURS.box, 1, [3, 5]);
}

function drawGraph(pen, { zones, edges }) {
  for (const ends of edges.map(edge => edge.map(index => zones[index])).filter(ends => ends.every(Boolean))) {
    const colour = [`${COLOURS.unknown}50`, `${COLOURS.graph}90`, `${COLOURS.free}70`][ends[0].isFree + ends[1].isFree];
    pen.line(ends.map(zone => zone.centre), colour, 1);
  }
}

function drawZones(pen, { zones }) {
  for (const { centre, isFree, volume } of zones) {
    pen.spot(centre, isFree ? COLOURS.free : COLOURS.unknown, clamp(1.5 + 0.7 * Math.cbrt(volume), 2, 6));
  }
}

function drawFrontiers(pen, { frontiers }) {
  for (const { points, isActive } of frontiers) {
    for (const point of points) pen.spot(point, isActive ? COLOURS.frontier : COLOURS.dormant, clamp(0.07 * pen.scale, 1.2, 4));
  }
}

function drawViewpoints(pen, { viewpoints }) {
  for (const { position, yaw } of viewpoints) {
    pen.shape([position, ...[-0.5, 0.5].map(side => towards(position, yaw + side, 13 / pen.scale))], '#ffd1ecc0');
  }
}

// Each of `flights` holds x, y, z and yaw for each step. A lone one is coloured by speed, and a team's by vehicle.
function drawFlights(pen, { flights, step, speeds, topSpeed }) {
  flights.forEach((flight, vehicle) => {
    const points = flight.slice(0, Math.floor(step) + 1);
    pen.line(points, '#0a0f1b90', 4);
    for (let from = 0; from < points.length - 1; from += 3) {
      const colour = isTeam ? vehicleColour(vehicle) : `rgb(${blend(FLIGHT_COLOURS, (speeds[from] / topSpeed) ** 2)})`;
      pen.line(points.slice(from, from + 4), colour, 2);
    }
  });
}

// Each sample of `people` holds its time, then each person's x, y and z.
function drawPeople(pen, { people, time }) {
  const index = Math.max(people.findLastIndex(sample => sample[0] <= time), 0);
  const [from, to] = [people[index], people[index + 1] ?? people[index]];
  const share = clamp((time - from[0]) / (to[0] - from[0] || 1), 0, 1);
  for (let first = 1; first < from.length; first += 3) {
    const [x, y, z] = [first, first + 1, first + 2].map(at => from[at] + ((to[at] ?? from[at]) - from[at]) * share);
    pen.line([[x, y, z + 0.2], [x, y, z + 1.2]], COLOURS.person, Math.max(0.5 * pen.scale, 4));
    pen.spot([x, y, z + 1.55], '#fff3c4', Math.max(0.17 * pen.scale, 2));
  }
}

function drawVehicle(pen, { flights, step, fieldOfView, range }, vehicle) {
  const flight = flights[vehicle];
  if (!flight.length) return;
  const [from, to] = [Math.floor, Math.ceil].map(round => flight[Math.min(round(step), flight.length - 1)]);
  const pose = from.map((value, index) => value + (to[index] - value) * (step % 1));
  const arc = Array.from({ length: 33 }, (_, index) => towards(pose, pose[3] + (index / 32 - 0.5) * fieldOfView, range));
  pen.shape([pose, ...arc], '#ffe29624');
  const arm = Math.max(0.3, 9 / pen.scale);
  for (const quarter of [0.5, 1.5, 2.5, 3.5]) {
    const rotor = towards(pose, pose[3] + quarter * Math.PI / 2, arm);
    pen.line([pose, rotor], '#fff', 2);
    pen.spot(rotor, Math.cos(quarter * Math.PI / 2) > 0 ? COLOURS.local : '#fff', 0.4 * arm * pen.scale);
  }
  if (isTeam) pen.badge(pose, vehicle + 1, vehicleColour(vehicle));
}

// From the bottom up.
const LAYERS = [
  { name: 'Task box', colour: COLOURS.box, draw: (pen, state) => drawBox(pen, state.box) },
  { name: 'Graph', colour: COLOURS.graph, draw: drawGraph },
  { name: 'Zones: free, unknown', colour: `linear-gradient(90deg,${COLOURS.free} 50%,${COLOURS.unknown} 50%)`, draw: drawZones },
  { name: 'Frontiers', colour: COLOURS.frontier, draw: drawFrontiers },
  { name: 'Viewpoints', colour: '#ffd1ec', draw: drawViewpoints },
  { name: isTeam ? 'Flights' : 'Flight: red is slow', colour: COLOURS.flight, draw: drawFlights },
  { name: 'Coverage path', colour: COLOURS.coverage, draw: (pen, state) => pen.line(state.coveragePath, '#ffffffd0', 1.6, [6, 5]) },
  { name: 'Local path', colour: COLOURS.local, draw: (pen, state) => pen.line(state.localPath, COLOURS.local, 2.4) },
  ...(data.series.people.length > 0 ? [{ name: 'People', colour: COLOURS.person, draw: drawPeople }] : []),
  { name: 'Vehicle and view', colour: '#ffe296', draw: (pen, state) => state.flights.forEach((_, vehicle) => drawVehicle(pen, state, vehicle)) },
];
