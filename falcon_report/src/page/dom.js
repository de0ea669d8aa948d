// Building blocks of both pages. Data only ever enters the page as text nodes.

const data = JSON.parse(document.getElementById('data').textContent);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter(child => child !== null && child !== false));
  return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const card = (title, ...children) => html('section', { class: 'card' }, html('h3', {}, title), children);
const grid = (kind, ...children) => html('div', { class: `grid ${kind}` }, children);
const note = (...children) => html('p', {}, children);
const swatch = colour => html('i', { class: 'swatch', style: `background:${colour}` });
const row = (tag, cells) => html('tr', {}, cells.map(cell => html(tag, {}, cell)));
const table = (heads, rows, kind = '') =>
  html('table', { class: kind }, heads && row('th', heads), rows.map(cells => row('td', cells)));
const bar = (share, colour = 'var(--accent)') =>
  html('div', { class: 'bar' }, html('i', { style: `width:${100 * (share || 0)}%;background:${colour}` }));
const folded = (title, ...children) => html('details', { class: 'card' }, html('summary', {}, title), children);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const largest = values => values.reduce((most, value) => Math.max(most, value), -Infinity);

// Shows the number at a JSON pointer into `root`, and says which, so that it can be traced to the JSON file.
function figureAt(root, pointer, digits, isShare = false) {
  const value = pointer.split('/').slice(1).reduce((parent, key) => parent?.[key], root);
  const text = typeof value !== 'number' ? '–' : isShare ? `${(100 * value).toFixed(digits)}%` : value.toFixed(digits);
  return html('span', { 'data-figure': pointer }, text);
}

function unpack(base64, Type) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Type(bytes.buffer);
}

// How many of the sorted values are at most `limit`.
function countUpTo(sorted, limit) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

// The colour at a share of the way through a list of [r, g, b].
function blend(stops, share) {
  const place = clamp(share, 0, 1) * (stops.length - 1);
  const index = Math.min(Math.floor(place), stops.length - 2);
  return stops[index].map((from, channel) => Math.round(from + (stops[index + 1][channel] - from) * (place - index)));
}
