// Where the problem's type has no picture: each agent's payment against its bid, on a canvas.
class BidChart {
  constructor(canvas, agents, onPick) {
    const isPriced = agents.some((agent) => agent.payment);
    Object.assign(this, { canvas, agents, chosen: null, title: isPriced ? "payment" : "workload" });
    this.height = (agent) => (isPriced ? Math.max(0, sizeOf(agent.payment)) : agent.workload);
    const most = (of) => 1.05 * agents.reduce((top, agent) => (of(agent) < Infinity ? Math.max(top, of(agent)) : top), 0) || 1;
    this.extent = [most((agent) => agent.bid[1]), most(this.height)];
    canvas.onclick = (event) => {
      const distance = (agent) => Math.hypot(...this.onScreen(agent).map((at, axis) => at - [event.offsetX, event.offsetY][axis]));
      const nearest = agents.reduce((best, agent) => (distance(agent) < distance(best) ? agent : best));
      if (distance(nearest) < 14) onPick(nearest);
    };
    new ResizeObserver(() => this.reveal()).observe(canvas);
  }

  place(bid, height) {
    const [width, depth] = [this.canvas.clientWidth - 90, this.canvas.clientHeight - 60];
    return [70 + (width * bid) / this.extent[0], 15 + depth * (1 - Math.min(1, height / this.extent[1]))];
  }

  onScreen(agent) {
    return this.place(agent.bid[1], this.height(agent));
  }

  reveal() {
    const pen = this.canvas.getContext("2d");
    this.canvas.width = this.canvas.clientWidth * devicePixelRatio;
    this.canvas.height = this.canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    this.axes(pen);
    const dot = (agent, colour, radius) => {
      pen.fillStyle = colour;
      pen.beginPath();
      pen.arc(...this.onScreen(agent), radius, 0, 2 * Math.PI);
      pen.fill();
    };
    const radius = Math.max(1.5, 7 - 1.3 * Math.log10(this.agents.length));
    if (this.chosen) dot(this.chosen, "#ffd84d", radius + 5);
    for (const agent of this.agents) dot(agent, this.height(agent) === Infinity ? "#d1113c" : agent.workload ? "#14508f" : "#aab2bd", radius);
    Object.assign(pen, { fillStyle: "#1c2430", textAlign: "center" });
    for (const agent of this.agents.length <= 30 ? this.agents : []) {
      const [x, y] = this.onScreen(agent);
      pen.fillText(agent.id.slice(0, 24), x, y < 30 ? y + 20 : y - 11);
    }
  }

  axes(pen) {
    Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: "#566070", strokeStyle: "#e3e7ec" });
    this.extent.forEach((extent, axis) => {
      const unit = 10 ** Math.floor(Math.log10(extent / 5));
      const step = unit * [1, 2, 5, 10].find((times) => extent / (unit * times) <= 8);
      for (let tick = 0; tick * step <= extent; tick++) {
        const value = Number((tick * step).toPrecision(6));
        const [from, to] = [0, this.extent[1 - axis]].map((other) => (axis ? this.place(other, value) : this.place(value, other)));
        pen.stroke(new Path2D(`M${from} L${to}`));
        pen.textAlign = axis ? "right" : "center";
        pen.fillText(value, from[0] - (axis ? 8 : 0), from[1] + (axis ? 4 : 20));
      }
    });
    const [[x, bottom], [, y]] = [this.place(this.extent[0] / 2, 0), this.place(0, this.extent[1] / 2)];
    pen.textAlign = "center";
    pen.fillText("bid", x, bottom + 38);
    pen.rotate(-Math.PI / 2);
    pen.fillText(this.title, -y, 12);
    pen.rotate(Math.PI / 2);
  }
}

let map;

function drawPicture(card, report, pick) {
  map = new BidChart(card.querySelector("canvas"), report.agents, pick);
  return (agent) => {
    map.chosen = agent;
    map.reveal();
  };
}
