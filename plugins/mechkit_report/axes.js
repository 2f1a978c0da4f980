// A canvas with two labelled axes, which both include 0. A subclass draws on it, and says how far a click is from an agent.
class Chart {
  constructor(canvas, agents, onPick) {
    Object.assign(this, { canvas, agents, chosen: null });
    canvas.onclick = (event) => {
      const distance = (agent) => this.distance(agent, event.offsetX, event.offsetY);
      const nearest = agents.reduce((best, agent) => (distance(agent) < distance(best) ? agent : best));
      if (distance(nearest) < 14) onPick(nearest);
    };
    new ResizeObserver(() => this.reveal()).observe(canvas);
  }

  // The lowest and highest value of an axis that shows 0 and all the finite ones of these values.
  static range(values) {
    const finite = values.filter(Number.isFinite);
    const [low, high] = [Math.min, Math.max].map((extreme) => finite.reduce((a, b) => extreme(a, b), 0));
    const margin = 0.05 * (high - low);
    return [low < 0 ? low - margin : 0, high + margin || 1];
  }

  // A point's place on the canvas. One that lies beyond an axis's range is put at its end.
  place(...point) {
    const [across, up] = this.ranges.map(([low, high], axis) => Math.max(0, Math.min(1, (point[axis] - low) / (high - low))));
    return [70 + (this.canvas.clientWidth - 90) * across, 15 + (this.canvas.clientHeight - 60) * (1 - up)];
  }

  reveal() {
    const pen = this.canvas.getContext("2d");
    this.canvas.width = this.canvas.clientWidth * devicePixelRatio;
    this.canvas.height = this.canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    this.axes(pen);
    this.draw(pen);
  }

  axes(pen) {
    Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: "#566070" });
    this.ranges.forEach(([low, high], axis) => {
      const unit = 10 ** Math.floor(Math.log10((high - low) / 5));
      const step = unit * [1, 2, 5, 10].find((times) => (high - low) / (unit * times) <= 8);
      for (let tick = Math.ceil(low / step); tick * step <= high; tick++) {
        const value = Number((tick * step).toPrecision(6));
        const [from, to] = this.ranges[1 - axis].map((other) => (axis ? this.place(other, value) : this.place(value, other)));
        pen.strokeStyle = value === 0 && low < 0 ? "#8892a0" : "#e3e7ec";
        pen.stroke(new Path2D(`M${from} L${to}`));
        pen.textAlign = axis ? "right" : "center";
        pen.fillText(value, from[0] - (axis ? 8 : 0), from[1] + (axis ? 4 : 20));
      }
    });
    const [[left, bottom], [right, top]] = [this.place(-Infinity, -Infinity), this.place(Infinity, Infinity)];
    pen.textAlign = "center";
    pen.fillText(this.titles[0], (left + right) / 2, bottom + 38);
    pen.rotate(-Math.PI / 2);
    pen.fillText(this.titles[1], -(top + bottom) / 2, 12);
    pen.rotate(Math.PI / 2);
  }

  choose(agent) {
    this.chosen = agent;
    this.reveal();
  }
}

let map;
