// The table of payments, a page at a time. On paper it has every agent with work or a payment.
const PAGE = 50;
const byId = (id) => document.getElementById(id);
const textOf = (amount) => (amount ? amount[0] : "");
const sizeOf = (amount) => (amount ? (amount[1] ?? Infinity) : -Infinity);
const offers = (rivals) => rivals.map(([owner, bid]) => `${owner} at ${textOf(bid)}`).join(", ");

function append(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

function appendPickableRow(body, columns, item, onPick) {
  const row = append(body, "tr");
  for (const column of columns) {
    const cell = append(row, "td", column.text(item));
    cell.dataset.heading = column.title; // a narrow screen shows it beside the text
    cell.className = column.className ?? (cell.textContent.length > 16 ? "long" : "");
  }
  row.onclick = () => onPick(item);
  clickByKeyboard(row);
  return row;
}

class PaymentTable {
  // Is told the agents that a search or `showOnly` leaves, and none when all are shown again.
  onMatches = () => {};

  constructor(agents, headings, surplusTitle, onPick) {
    Object.assign(this, { inRowOrder: agents, agents: [...agents], onPick, page: 0, chosen: null, matches: null });
    this.columns = PaymentTable.columnsFor(agents, headings, surplusTitle);
    for (const column of this.columns) {
      column.heading = append(byId("headings"), "th");
      column.heading.className = column.className ?? "";
      append(column.heading, "button", column.title).onclick = () => this.sort(column);
    }
    this.listen();
    // In the order of payments, those who get nothing would come before those whose payments are negative.
    const isPaymentOrdered = agents.every((agent) => sizeOf(agent.chartPayment) >= 0);
    const keys = isPaymentOrdered ? ["workload", "payment"] : ["workload"];
    this.sort(this.columns.findLast((column) => column.size && keys.includes(column.title)));
  }

  static columnsFor(agents, headings, surplusTitle) {
    const words = (key) => ({ title: key, text: (agent) => agent[key] });
    const amounts = (key, title = key) => ({
      title,
      className: "number",
      text: (agent) => textOf(agent[key]),
      size: (agent) => sizeOf(agent[key]),
    });
    const isJointWinner = (agent) => agent.ownerSurplus && sizeOf(agent.workload);
    const own = headings.map((title, at) => ({ title, text: (agent) => agent.cells[at] }));
    const hasNames = own.some((column) => agents.every((agent) => column.text(agent) === agent.name));
    return [
      words("id"),
      ...(hasNames ? [] : [words("name")]),
      ...own,
      ...(headings.includes("side") ? [] : [words("side")]),
      words("owner"),
      amounts("bid"),
      { title: "losing bids", text: (agent) => offers(agent.rivals) },
      { ...words("result"), className: "screen-only" }, // it may be that of the owner who is picked
      amounts("workload"),
      { ...amounts("payment"), text: (agent) => textOf(agent.payment) || (isJointWinner(agent) ? "joint" : "") },
      amounts("overpayment", surplusTitle),
      { title: "monopolist", className: "number", text: (agent) => (agent.monopolist ? "yes" : ""), size: (agent) => +agent.monopolist },
    ].filter((column) => agents.some(column.text));
  }

  listen() {
    const search = searchAmong(this.inRowOrder);
    byId("filter").oninput = () => this.filter(search(byId("filter").value));
    byId("show-all").onclick = () => {
      this.filter(null);
      byId("filter").focus(); // the button has gone
    };
    byId("page-back").onclick = () => this.show(this.page - 1);
    byId("page-forward").onclick = () => this.show(this.page + 1);
    addEventListener("beforeprint", () => this.showWinners());
    addEventListener("afterprint", () => this.show());
  }

  sort(column) {
    const was = column.heading.getAttribute("aria-sort");
    const sign = (was ? was === "ascending" : column.size) ? -1 : 1;
    for (const { heading } of this.columns) heading.removeAttribute("aria-sort");
    column.heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const { compare } = new Intl.Collator("en", { numeric: true });
    const order = column.size ? (a, b) => column.size(a) - column.size(b) || 0 : (a, b) => compare(column.text(a), column.text(b));
    this.agents.sort((a, b) => sign * order(a, b));
    this.show(0);
  }

  // Leaves the agents at these positions, under a label that says which they are.
  showOnly(positions, label) {
    byId("filter").value = "";
    this.filter(positions.map((position) => this.inRowOrder[position]), label);
  }

  // Leaves these agents, or all if given null.
  filter(agents, label = null) {
    this.matches = agents && new Set(agents);
    byId("only").hidden = label === null;
    byId("only-text").textContent = label;
    this.show(0);
    this.onMatches(agents ?? []);
  }

  show(page = this.page) {
    const found = this.matches ? this.agents.filter((agent) => this.matches.has(agent)) : this.agents;
    const [first, end] = [page * PAGE, Math.min(found.length, (page + 1) * PAGE)];
    this.page = page;
    byId("page-back").disabled = page === 0;
    byId("page-forward").disabled = end === found.length;
    this.fill(found.slice(first, end), found.length ? `${first + 1} to ${end} of ${found.length}` : "none found");
  }

  showWinners() {
    const winners = this.agents.filter((agent) => sizeOf(agent.workload) || (agent.payment && sizeOf(agent.payment)));
    this.fill(winners, `${winners.length} of ${this.agents.length}: those with a workload or a payment`);
  }

  fill(agents, caption) {
    byId("page-text").textContent = caption;
    byId("rows").replaceChildren();
    this.rows = new Map(agents.map((agent) => [agent, appendPickableRow(byId("rows"), this.columns, agent, this.onPick)]));
    this.mark(this.chosen);
  }

  mark(chosen) {
    this.chosen = chosen;
    for (const [agent, row] of this.rows) row.classList.toggle("chosen", agent === chosen);
  }
}
