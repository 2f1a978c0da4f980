// Where the problem's type has no picture: each agent's payment against its bid.
class BidChart extends Chart {
  constructor(canvas, agents, onPick) {
    super(canvas, agents, onPick);
    this.isPriced = agents.some((agent) => agent.payment);
    this.titles = ["bid", this.isPriced ? "payment" : "workload"];
    this.ranges = [Chart.range(agents.map((agent) => agent.bid[1])), Chart.range(agents.map((agent) => this.height(agent)))];
    if (agents.some((agent) => this.height(agent) === -Infinity)) this.ranges[1][0] -= 0.2 * (this.ranges[1][1] - this.ranges[1][0]);
  }

  height(agent) {
    if (!this.isPriced) return sizeOf(agent.workload);
    if (agent.offScale) return -Infinity;
    return agent.payment ? sizeOf(agent.payment) : 0;
  }

  onScreen(agent) {
    return this.place(agent.bid[1], this.height(agent));
  }

  distance(agent, x, y) {
    const [across, down] = this.onScreen(agent);
    return Math.hypot(across - x, down - y);
  }

  draw(pen) {
    const dot = (agent, colour, radius) => {
      pen.fillStyle = colour;
      pen.beginPath();
      pen.arc(...this.onScreen(agent), radius, 0, 2 * Math.PI);
      pen.fill();
    };
    const radius = Math.max(1.5, 7 - 1.3 * Math.log10(this.agents.length));
    if (this.chosen) dot(this.chosen, "#ffd84d", radius + 5);
    for (const agent of this.agents) dot(agent, !Number.isFinite(this.height(agent)) ? "#d1113c" : sizeOf(agent.workload) ? "#14508f" : "#aab2bd", radius);
    Object.assign(pen, { fillStyle: "#1c2430", textAlign: "center" });
    for (const agent of this.agents.length <= 30 ? this.agents : []) {
      const [x, y] = this.onScreen(agent);
      pen.fillText(agent.id.slice(0, 24), x, y < 30 ? y + 20 : y - 11);
    }
  }
}

function drawPicture(card, report, pick) {
  map = new BidChart(card.querySelector("canvas"), report.agents, pick);
  return (agent) => map.choose(agent);
}
