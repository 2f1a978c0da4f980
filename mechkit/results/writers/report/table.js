// The table of payments, a page at a time.
const PAGE = 50;
const byId = (id) => document.getElementById(id);
const textOf = (amount) => (amount ? amount[0] : "");
const sizeOf = (amount) => (amount ? (amount[1] ?? Infinity) : -Infinity);
const offers = (rivals) => rivals.map(([owner, bid]) => `${owner} at ${bid}`).join(", ");

function append(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

class PaymentTable {
  constructor(edges, surplusTitle, onPick) {
    const words = (title, key) => ({ title, text: (edge) => edge[key] });
    const amounts = (title) => ({ title, text: (edge) => textOf(edge[title]), size: (edge) => sizeOf(edge[title]) });
    this.columns = [
      words("id", "id"),
      words("line" in edges[0] ? "street" : "name", "name"),
      words("from", "u"),
      words("to", "v"),
      words("owner", "owner"),
      amounts("bid"),
      { title: "losing bids", text: (edge) => offers(edge.rivals) },
      { title: "workload", text: (edge) => String(edge.workload), size: (edge) => edge.workload },
      amounts("payment"),
      { ...amounts("overpayment"), title: surplusTitle },
      { title: "monopolist", text: (edge) => (edge.monopolist ? "yes" : ""), size: (edge) => +edge.monopolist },
    ].filter((column) => edges.some(column.text));
    Object.assign(this, { edges: [...edges], onPick, page: 0, chosen: null });
    for (const column of this.columns) {
      column.heading = append(byId("headings"), "th");
      column.heading.className = column.size ? "number" : "";
      append(column.heading, "button", column.title).onclick = () => this.sort(column);
    }
    byId("filter").oninput = () => this.show(0);
    byId("page-back").onclick = () => this.show(this.page - 1);
    byId("page-forward").onclick = () => this.show(this.page + 1);
    this.sort(this.columns.findLast((column) => ["workload", "payment"].includes(column.title)));
  }

  sort(column) {
    const was = column.heading.getAttribute("aria-sort");
    const sign = (was ? was === "ascending" : column.size) ? -1 : 1;
    for (const { heading } of this.columns) heading.removeAttribute("aria-sort");
    column.heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const { compare } = new Intl.Collator("en", { numeric: true });
    const order = column.size ? (a, b) => column.size(a) - column.size(b) || 0 : (a, b) => compare(column.text(a), column.text(b));
    this.edges.sort((a, b) => sign * order(a, b));
    this.show(0);
  }

  show(page = this.page) {
    const wanted = byId("filter").value.trim().toLowerCase();
    const found = this.edges.filter((edge) => [edge.id, edge.name, edge.u, edge.v, edge.owner, ...edge.rivals.map(([owner]) => owner)].some((text) => text.toLowerCase().includes(wanted)));
    const [first, end] = [page * PAGE, Math.min(found.length, (page + 1) * PAGE)];
    this.page = page;
    byId("page-text").textContent = found.length ? `${first + 1} to ${end} of ${found.length}` : "none found";
    byId("page-back").disabled = page === 0;
    byId("page-forward").disabled = end === found.length;
    byId("rows").replaceChildren();
    this.rows = new Map(found.slice(first, end).map((edge) => [edge, this.row(edge)]));
    this.mark(this.chosen);
  }

  row(edge) {
    const row = append(byId("rows"), "tr");
    for (const column of this.columns) append(row, "td", column.text(edge)).className = column.size ? "number" : "";
    row.tabIndex = 0;
    row.onclick = () => this.onPick(edge);
    row.onkeydown = (event) => event.key === "Enter" && this.onPick(edge);
    return row;
  }

  mark(chosen) {
    this.chosen = chosen;
    for (const [edge, row] of this.rows) row.classList.toggle("chosen", edge === chosen);
  }
}
