// Where the problem's type has no picture: each agent's payment against its bid.
const STRIP_HEIGHT = 36; // of the line above the axes, where those without a payment of their own stand

class BidChart extends Chart {
  constructor(element, agents, onPick) {
    super(element, agents, onPick);
    this.isPriced = agents.some((agent) => agent.chartPayment);
    this.titles = ["bid", this.isPriced ? "payment" : "workload"];
    const heights = agents.map((agent) => this.height(agent));
    this.ranges = [Chart.range(agents.map((agent) => sizeOf(agent.bid))), Chart.range(heights)];
    if (heights.includes(-Infinity)) this.ranges[1][0] -= 0.2 * (this.ranges[1][1] - this.ranges[1][0]);
    this.radius = Math.max(1.5, 7 - 1.3 * Math.log10(agents.length));
    this.hasStrip = heights.includes(null);
    if (this.hasStrip) this.top = STRIP_HEIGHT + 34;
  }

  height(agent) {
    if (!this.isPriced) return sizeOf(agent.workload);
    if (agent.offScale) return -Infinity;
    return agent.chartPayment && sizeOf(agent.chartPayment);
  }

  onScreen(agent) {
    const [x, y] = this.place(sizeOf(agent.bid), this.height(agent));
    return [x, this.height(agent) === null ? STRIP_HEIGHT : y];
  }

  distance(agent, x, y) {
    const [across, down] = this.onScreen(agent);
    return Math.hypot(across - x, down - y);
  }

  inOrder(agents) {
    return agents.toSorted((a, b) => sizeOf(a.bid) - sizeOf(b.bid));
  }

  dots(pen, agents, colour, radius) {
    pen.fillStyle = this.canvas.colour(colour);
    for (const agent of agents) {
      pen.beginPath();
      pen.arc(...this.onScreen(agent), radius, 0, 2 * Math.PI);
      pen.fill();
    }
  }

  colourOf(agent) {
    if (Math.abs(this.height(agent)) === Infinity) return "unbounded";
    return sizeOf(agent.workload) ? "blue" : "axis";
  }

  highlight(pen) {
    if (this.chosen) this.dots(pen, [this.chosen], "chosen", this.radius + 6);
    this.dots(pen, this.matches, "match", this.radius + 3);
  }

  draw(pen) {
    for (const colour of ["axis", "blue", "unbounded"]) {
      this.dots(pen, this.agents.filter((agent) => this.colourOf(agent) === colour), colour, this.radius);
    }
    if (this.hasStrip) this.canvas.label("No payment of its own:", 0, [12]);
    for (const agent of this.named()) {
      const [x, y] = this.onScreen(agent);
      const below = y + 22 < this.place(0, -Infinity)[1] ? [y + 22] : [];
      this.canvas.label(agent.id, x, [y - 12, ...below, y - 26]);
    }
  }
}

function drawPicture(card, report, pick) {
  map = new BidChart(card.querySelector("canvas"), report.agents, pick);
  return map.controls();
}
