// A canvas with two labelled axes, which both include 0. A subclass draws and highlights the agents,
// puts them in order, and says how far a click is from one.
class Chart {
  constructor(element, agents, onPick) {
    Object.assign(this, { element, agents, onPick, chosen: null, matches: [], left: 70, top: 15 });
    this.canvas = new PictureCanvas(element, (pen) => {
      this.axes(pen);
      if (!this.canvas.isPrinting) this.highlight(pen);
      this.draw(pen);
    });
    element.onclick = (event) => {
      const distance = (agent) => this.distance(agent, event.offsetX, event.offsetY);
      const nearest = agents.reduce((best, agent) => (distance(agent) < distance(best) ? agent : best));
      if (distance(nearest) < 14) onPick(nearest);
    };
    const keys = { arrowright: () => this.step(1), arrowleft: () => this.step(-1) };
    this.canvas.takeKeys(keys, "Click on the chart, or use the left and right arrow keys, to see a payment.");
  }

  step(direction) {
    const agents = this.inOrder(this.matches.length ? this.matches : this.agents);
    this.onPick(PictureCanvas.neighbour(agents, this.chosen, direction));
  }

  // The lowest and highest value of an axis that shows 0 and all the finite ones of these values.
  static range(values) {
    const finite = values.filter(Number.isFinite);
    const [low, high] = [Math.min, Math.max].map((extreme) => finite.reduce((a, b) => extreme(a, b), 0));
    const margin = 0.05 * (high - low);
    return [low < 0 ? low - margin : 0, high + margin || 1];
  }

  // Round values in a range, as [text, value]. They split it into at most `parts`.
  static ticks([low, high], parts) {
    const unit = 10 ** Math.floor(Math.log10((high - low) / parts));
    const step = unit * [1, 2, 5, 10, 20].find((times) => (high - low) / (unit * times) <= parts);
    const notation = step < 1e-5 || step > 1e9 ? "scientific" : "standard";
    const { format } = new Intl.NumberFormat("en", { notation, maximumSignificantDigits: 6 });
    const ticks = [];
    for (let count = Math.ceil(low / step); count * step <= high; count++) {
      ticks.push([count ? format(count * step).toLowerCase() : "0", count * step]);
    }
    return ticks;
  }

  // A point's place on the canvas. One that lies beyond an axis's range is put at its end.
  place(...point) {
    const [across, up] = this.ranges.map(([low, high], axis) => Math.max(0, Math.min(1, (point[axis] - low) / (high - low))));
    const [right, bottom] = [this.element.clientWidth - 20, this.element.clientHeight - 45];
    return [this.left + (right - this.left) * across, bottom - (bottom - this.top) * up];
  }

  axes(pen) {
    const widest = (ticks) => Math.max(...ticks.map(([text]) => pen.measureText(text).width));
    const upward = Chart.ticks(this.ranges[1], 8);
    this.left = 30 + widest(upward);
    const [[left, bottom], [right, top]] = [this.place(-Infinity, -Infinity), this.place(Infinity, Infinity)];
    const room = (right - left) / (widest(Chart.ticks(this.ranges[0], 8)) + 16);
    Object.assign(pen, { fillStyle: this.canvas.colour("muted"), textAlign: "right" });
    for (const [text, value] of upward) {
      const [, y] = this.place(0, value);
      this.gridLine(pen, value, `M${left},${y} H${right}`);
      pen.fillText(text, left - 8, y + 4);
    }
    pen.textAlign = "center";
    for (const [text, value] of Chart.ticks(this.ranges[0], Math.min(8, room))) {
      const [x] = this.place(value, 0);
      this.gridLine(pen, value, `M${x},${top} V${bottom}`);
      pen.fillText(text, Math.min(x, right + 19 - pen.measureText(text).width / 2), bottom + 20);
    }
    pen.fillText(this.titles[0], (left + right) / 2, bottom + 38);
    pen.rotate(-Math.PI / 2);
    pen.fillText(this.titles[1], -(top + bottom) / 2, 12);
    pen.rotate(Math.PI / 2);
  }

  gridLine(pen, value, path) {
    pen.strokeStyle = this.canvas.colour(value === 0 ? "axis" : "line");
    pen.stroke(new Path2D(path));
  }

  // The agents to name, of which the earlier get their names where not all fit.
  named() {
    const few = [this.matches, this.agents].filter((agents) => agents.length <= 30);
    return new Set([this.chosen, ...few.flat()].filter(Boolean));
  }

  // What `drawPicture` returns: a function that shows the chosen agent, with one that marks a search's matches.
  controls() {
    const update = (change) => Object.assign(this, change).canvas.redraw();
    return Object.assign((chosen) => update({ chosen }), { mark: (matches) => update({ matches }) });
  }
}

let map;
