// The replay: its camera, clock and controls.

const SLANTED = { azimuth: -0.42, elevation: 0.88 };
const FROM_ABOVE = { azimuth: 0, elevation: Math.PI / 2 };

class Replay {
  // `scene` is what the overlays need beside the snapshot; `onTime` is told each time shown, and gives the readout.
  constructor(scene, duration, onTime) {
    Object.assign(this, { scene, duration, onTime, time: duration, isPlaying: false, isQueued: false, cost: 0 });
    [this.mapCanvas, this.overlay] = [html('canvas', { id: 'map' }), html('canvas', { id: 'overlay' })];
    this.voxels = new VoxelPainter(this.mapCanvas, data.voxels, duration);
    this.stage = html('div', { class: 'stage', ...this.pointerHandlers() }, this.mapCanvas, this.overlay);
    this.readout = html('div', { class: 'readout' });
    this.node = html('section', { class: 'replay' }, this.stage, this.layerSwitches(), this.readout, this.controls());
  }

  // Call once the node is in the page.
  start(time) {
    this.time = clamp(time, 0, this.duration);
    this.fit(SLANTED);
    this.draw();
    new ResizeObserver(() => this.redraw()).observe(this.stage);
  }

  layerSwitches() {
    const input = () => this.redraw();
    this.switches = LAYERS.map(() => html('input', { type: 'checkbox', checked: '', input }));
    const labels = LAYERS.map((layer, index) => html('label', {}, this.switches[index], swatch(layer.colour), layer.name));
    return html('div', { class: 'layers' }, labels.reverse());
  }

  controls() {
    const { extent, corner, size } = this.voxels;
    // Cut away the ceiling, which would hide everything else.
    const highest = Math.min(largest(this.scene.flights.flat().map(pose => pose[2])) + 0.6, this.scene.box[2] - 0.25);
    const cut = clamp(Math.floor((highest - corner[2]) / size) - 1, 0, extent[2] - 1);
    const scrub = () => { this.time = +this.slider.value; this.redraw(true); };
    const look = (name, angles) => html('button', { click: () => { this.fit(angles); this.redraw(); } }, name);
    this.button = html('button', { id: 'play', click: () => this.toggle() }, 'Play');
    this.slider = html('input', { id: 'time', type: 'range', max: this.duration, step: 'any', 'aria-label': 'Time', input: scrub });
    this.rate = html('select', { 'aria-label': 'Speed' },
      [1, 4, 10, 30].map(rate => html('option', { value: rate, ...(rate === 4 && { selected: '' }) }, `${rate}×`)));
    this.cut = html('input', { id: 'cut', type: 'range', max: extent[2] - 1, value: cut, input: () => this.redraw(true) });
    return html('div', { class: 'controls' }, this.button, this.rate, this.slider,
      html('label', {}, 'Height', this.cut), look('3D', SLANTED), look('Top', FROM_ABOVE));
  }

  pointerHandlers() {
    let last = null;
    const release = () => { last = null; };
    return {
      pointerdown: event => {
        last = event;
        if (event.isTrusted) this.stage.setPointerCapture(event.pointerId);
      },
      pointermove: event => {
        if (last?.pointerId !== event.pointerId) return;
        const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
        last = event;
        if (event.shiftKey || event.buttons > 1) this.pan(dx, dy);
        else this.turn(dx, dy);
        this.redraw(true);
      },
      pointerup: release,
      pointercancel: release,
      contextmenu: event => event.preventDefault(),
      wheel: event => {
        event.preventDefault();
        this.view.span = clamp(this.view.span * (event.deltaY > 0 ? 1.12 : 1 / 1.12), 2, 5000);
        this.redraw(true);
      },
    };
  }

  turn(dx, dy) {
    this.view.azimuth -= dx / 200;
    this.view.elevation = clamp(this.view.elevation + dy / 200, 0.05, Math.PI / 2);
  }

  pan(dx, dy) {
    const { axes: [right, down], scale } = projection(this.view, this.stage.clientWidth, this.stage.clientHeight);
    this.view.centre = this.view.centre.map((at, axis) => at - (dx * right[axis] + dy * down[axis]) / scale ** 2);
  }

  // Frames the map, which may be much smaller than the task box.
  fit(angles) {
    const { extent, corner, size } = this.voxels;
    const sides = extent.map(cells => cells * size);
    const centre = corner.map((low, axis) => low + sides[axis] / 2);
    const { axes } = projection({ ...angles, centre, span: 1 }, 1, 1);
    const [across, down] = axes.map(axis => dot(axis.map(Math.abs), sides));
    const aspect = this.stage.clientWidth / this.stage.clientHeight || 1;
    this.view = { ...angles, centre, span: Math.max(1.06 * down, 1.15 * across / aspect, 4) };
  }

  toggle() {
    this.isPlaying = !this.isPlaying;
    if (this.isPlaying && this.time >= this.duration) this.time = 0;
    this.clock = performance.now();
    this.redraw(true);
  }

  // While things move, a slow machine gets a coarser picture; the fine one follows once they rest.
  redraw(isMoving = false) {
    clearTimeout(this.settle);
    if (isMoving) this.settle = setTimeout(() => this.redraw(this.isPlaying), 180);
    this.isMoving = isMoving;
    if (this.isQueued) return;
    this.isQueued = true;
    requestAnimationFrame(() => {
      this.isQueued = false;
      if (this.isPlaying) this.advance();
      this.draw();
      if (this.isPlaying) this.redraw(true);
    });
  }

  advance() {
    const now = performance.now();
    this.time = Math.min(this.time + this.rate.value * Math.min(now - this.clock, 500) / 1000, this.duration);
    this.clock = now;
    this.isPlaying = this.time < this.duration;
  }

  draw() {
    const [width, height] = [this.stage.clientWidth || 1, this.stage.clientHeight || 1];
    const density = !this.isMoving ? 2 : this.cost > 250 ? 0.7 : 1;
    const began = performance.now();
    const [columns, lines] = [width, height].map(side => Math.ceil(side * density));
    this.voxels.paint(this.view, columns, lines, this.time, +this.cut.value, this.time < this.duration);
    if (!this.isMoving) this.cost = performance.now() - began;

    const context = Object.assign(this.overlay, { width: 2 * width, height: 2 * height }).getContext('2d');
    context.scale(2, 2);
    const pen = new Pen(context, projection(this.view, width, height));
    const state = { ...this.scene, ...readSnapshot(data.snapshots, this.time), time: this.time, step: this.time / data.series.step };
    LAYERS.filter((_, index) => this.switches[index].checked).forEach(layer => layer.draw(pen, state));

    this.slider.value = this.time;
    this.button.textContent = this.isPlaying ? 'Pause' : 'Play';
    this.readout.textContent = this.onTime(this.time, state);
  }
}
