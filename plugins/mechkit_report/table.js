// The table of payments, a page at a time.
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

class PaymentTable {
  constructor(agents, headings, surplusTitle, onPick) {
    const words = (title, key) => ({ title, text: (agent) => agent[key] });
    const amounts = (title) => ({ title, text: (agent) => textOf(agent[title]), size: (agent) => sizeOf(agent[title]) });
    const own = headings.map((title, at) => ({ title, text: (agent) => agent.cells[at] }));
    this.columns = [
      words("id", "id"),
      ...(own.some((column) => agents.every((agent) => column.text(agent) === agent.name)) ? [] : [words("name", "name")]),
      ...own,
      ...(headings.includes("side") ? [] : [words("side", "side")]),
      words("owner", "owner"),
      amounts("bid"),
      { title: "losing bids", text: (agent) => offers(agent.rivals) },
      amounts("workload"),
      amounts("payment"),
      { ...amounts("overpayment"), title: surplusTitle },
      { title: "monopolist", text: (agent) => (agent.monopolist ? "yes" : ""), size: (agent) => +agent.monopolist },
    ].filter((column) => agents.some(column.text));
    Object.assign(this, { agents: [...agents], onPick, page: 0, chosen: null });
    for (const column of this.columns) {
      column.heading = append(byId("headings"), "th");
      column.heading.className = column.size ? "number" : "";
      append(column.heading, "button", column.title).onclick = () => this.sort(column);
    }
    byId("filter").oninput = () => this.show(0);
    byId("page-back").onclick = () => this.show(this.page - 1);
    byId("page-forward").onclick = () => this.show(this.page + 1);
    // In the order of payments, those who get nothing would come before those whose payments are negative.
    const hasNegative = agents.some((agent) => agent.payment && sizeOf(agent.payment) < 0);
    const keys = hasNegative ? ["workload"] : ["workload", "payment"];
    this.sort(this.columns.findLast((column) => keys.includes(column.title)));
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

  show(page = this.page) {
    const wanted = byId("filter").value.trim().toLowerCase();
    const found = this.agents.filter((agent) => [agent.id, agent.name, ...agent.cells, agent.owner, ...agent.rivals.map(([owner]) => owner)].some((text) => text.toLowerCase().includes(wanted)));
    const [first, end] = [page * PAGE, Math.min(found.length, (page + 1) * PAGE)];
    this.page = page;
    byId("page-text").textContent = found.length ? `${first + 1} to ${end} of ${found.length}` : "none found";
    byId("page-back").disabled = page === 0;
    byId("page-forward").disabled = end === found.length;
    byId("rows").replaceChildren();
    this.rows = new Map(found.slice(first, end).map((agent) => [agent, this.row(agent)]));
    this.mark(this.chosen);
  }

  row(agent) {
    const row = append(byId("rows"), "tr");
    for (const column of this.columns) append(row, "td", column.text(agent)).className = column.size ? "number" : "";
    row.tabIndex = 0;
    row.onclick = () => this.onPick(agent);
    row.onkeydown = (event) => event.key === "Enter" && this.onPick(agent);
    return row;
  }

  mark(chosen) {
    this.chosen = chosen;
    for (const [agent, row] of this.rows) row.classList.toggle("chosen", agent === chosen);
  }
}
