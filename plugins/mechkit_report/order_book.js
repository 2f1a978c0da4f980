// A two-sided market whose type has no picture: supply against demand, with one step for each agent.
const SIDES = {
  buy: { curve: "demand", price: "buyers pay", traded: "blue", untraded: "pale-blue" },
  sell: { curve: "supply", price: "sellers get", traded: "orange", untraded: "pale-orange" },
};

class OrderBookChart extends Chart {
  constructor(element, agents, books, onPick) {
    super(element, agents, onPick);
    this.books = books;
    this.steps = new Map();
    for (const book of books) {
      let from = 0;
      for (const [position, quantity] of book.steps) {
        this.steps.set(agents[position], [from, from + quantity]);
        from += quantity;
      }
    }
    const prices = books.filter((book) => book.isPriceDrawn).map((book) => sizeOf(book.price));
    this.titles = ["quantity", "price of a unit"];
    this.ranges = [Chart.range([...this.steps.values()].flat()), Chart.range([...agents.map((agent) => agent.bid[1]), ...prices])];
  }

  ends(agent) {
    return this.steps.get(agent).map((quantity) => this.place(quantity, agent.bid[1]));
  }

  onScreen(agent) {
    const [[left, y], [right]] = this.ends(agent);
    return [(left + right) / 2, y];
  }

  distance(agent, x, y) {
    const [[left, level], [right]] = this.ends(agent);
    return Math.hypot(Math.max(left - x, 0, x - right), level - y);
  }

  // Along the demand, and then along the supply.
  inOrder(agents) {
    const wanted = new Set(agents);
    return [...this.steps.keys()].filter((agent) => wanted.has(agent));
  }

  stroke(pen, lines, colour, lineWidth, { lineCap = "butt", dashes = [], lineDashOffset = 0 } = {}) {
    Object.assign(pen, { strokeStyle: this.canvas.colour(colour), lineWidth, lineCap, lineDashOffset }).setLineDash(dashes);
    pen.stroke(new Path2D(lines.map(([from, to]) => `M${from} L${to}`).join(" ")));
  }

  tradedPart(agent) {
    const [from, to] = this.steps.get(agent);
    return [from, Math.min(to, from + sizeOf(agent.workload))].map((quantity) => this.place(quantity, agent.bid[1]));
  }

  drawSide(pen, book) {
    const colours = SIDES[book.side];
    const agents = book.steps.map(([position]) => this.agents[position]);
    const risers = agents.slice(1).map((agent, at) => [this.ends(agents[at])[1], this.ends(agent)[0]]);
    const traders = agents.filter((agent) => sizeOf(agent.workload));
    // Among many agents a step is narrower than a pixel, and only a cap makes it visible.
    const lineCap = agents.length > 200 ? "round" : "butt";
    this.stroke(pen, risers, colours.untraded, 1.5);
    this.stroke(pen, agents.map((agent) => this.ends(agent)), colours.untraded, 3, { lineCap });
    this.stroke(pen, traders.map((agent) => this.tradedPart(agent)), colours.traded, 5, { lineCap });
    if (!book.isPriceDrawn) return;
    // The two sides' dashes alternate, so that both are seen if the prices are equal.
    const line = [0, book.traded].map((quantity) => this.place(quantity, sizeOf(book.price)));
    this.stroke(pen, [line], colours.traded, 1.5, { dashes: [6, 8], lineDashOffset: book.side === "buy" ? 0 : 7 });
  }

  highlight(pen) {
    const onChart = (agents) => this.inOrder(agents).map((agent) => this.ends(agent));
    this.stroke(pen, onChart([this.chosen]), "chosen", 17, { lineCap: "round" });
    this.stroke(pen, onChart(this.matches), "match", 11, { lineCap: "round" });
  }

  draw(pen) {
    for (const book of this.books) this.drawSide(pen, book);
    for (const agent of this.named()) {
      if (!this.steps.has(agent)) continue;
      const [x, y] = this.onScreen(agent);
      this.canvas.label(agent.id, x, agent.buys ? [y - 10, y + 19] : [y + 19, y - 10]);
    }
  }
}

function drawPicture(card, report, pick) {
  const legend = card.querySelector("#book-legend");
  for (const book of report.picture) {
    const side = SIDES[book.side];
    const row = append(legend, "div");
    const entry = (text, line) => (append(append(row, "span", text), "i").style.borderTop = line);
    if (!book.steps.length) {
      append(row, "span", `There is no ${side.curve}.`);
      continue;
    }
    entry(`${side.curve}, traded`, `5px solid var(--${side.traded})`);
    entry("not traded", `3px solid var(--${side.untraded})`);
    if (book.price) entry(`${side.price} ${textOf(book.price)} a unit, on average`, book.isPriceDrawn ? `2px dashed var(--${side.traded})` : "");
  }
  map = new OrderBookChart(card.querySelector("canvas"), report.agents, report.picture, pick);
  return map.controls();
}
