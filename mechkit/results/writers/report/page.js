// Ties the map or the chart, the curve and the table together.
const report = JSON.parse(byId("data").textContent);
const WORDS = report.words;
const capitalised = (word) => word[0].toUpperCase() + word.slice(1);
const hasMap = "line" in report.edges[0];
const noun = hasMap ? "edge" : WORDS.bidder;
const map = new (hasMap ? NetworkMap : BidChart)(byId("map"), report.edges, choose);
const table = new PaymentTable(report.edges, WORDS.surplus, (edge) => {
  choose(edge);
  byId("detail").scrollIntoView({ block: "nearest" });
});

function listFacts(list, facts) {
  list.replaceChildren();
  for (const [name, value] of facts) {
    const pair = append(list, "div");
    append(pair, "dt", name);
    append(pair, "dd", value);
  }
}

function choose(edge) {
  map.chosen = edge;
  map.reveal(edge);
  table.mark(edge);
  const owner = report.owners.find(([name]) => name === edge.owner);
  byId("edge-title").textContent = `${capitalised(noun)} ${edge.id}${edge.name && `: ${edge.name}`}`;
  listFacts(byId("edge-facts"), [
    [edge.directed ? "One-way" : "Between", hasMap ? `${edge.u} ${edge.directed ? "to" : "and"} ${edge.v}` : ""],
    ["Bid", textOf(edge.bid)],
    ["Workload", edge.workload],
    ["Owner", edge.owner],
    ["Runner-up", offers(edge.rivals.slice(0, 1))],
    ["Other bids", offers(edge.rivals.slice(1))],
    ["Payment", textOf(edge.payment) || (owner ? `its owner ${WORDS.gets} ${textOf(owner[3])} in all` : "not priced")],
    [capitalised(WORDS.surplus), textOf(edge.overpayment)],
    [capitalised(WORDS.reserve), textOf(edge.reserve)],
  ].filter(([, value]) => value !== ""));
  byId("curve").replaceChildren();
  const jointly = owner ? WORDS.jointly : "";
  byId("curve-text").textContent = edge.steps ? (report.winsBelow ? describeCurve : describePurchase)(edge) : jointly;
  byId("curve").style.display = edge.steps ? "" : "none";
  if (edge.steps) drawCurve(byId("curve"), edge, !report.winsBelow);
}

document.title = byId("title").textContent = `${report.tour.length ? "Tour and payments" : "Payments"} by ${report.mechanism}`;
byId("by-surplus").textContent = WORDS.surplus;
byId("by-surplus").disabled = !report.edges.some((edge) => edge.overpayment);
if (report.owners.length) byId("table-title").textContent = `${capitalised(noun)}s`;
showOwners(report.owners, (name) => {
  byId("filter").value = name;
  table.show(0);
  choose(report.edges.find((edge) => (edge.owner || edge.id) === name) ?? report.edges.find((edge) => edge.rivals.some(([owner]) => owner === name)));
});
listFacts(byId("facts"), report.facts.filter(([name]) => !["Mechanism", "Tour"].includes(name)));
for (const note of report.notes) append(byId("notes"), "p", note);
if (!hasMap) {
  for (const bar of byId("map-card").querySelectorAll(".bar")) bar.hidden = true;
  byId("map-card").ariaLabel = byId("map").ariaLabel = "Payments against bids. The table lists the same figures.";
  byId("filter").placeholder = `Find a ${noun === "agent" ? "seller" : noun}`;
}
choose(table.edges.find((edge) => edge.steps?.length) ?? table.edges[0]);
