// Ties the map, the tour, the curve and the table together.
const report = JSON.parse(byId("data").textContent);
const RAMP = ["#7fb8e0", "#2a9d8f", "#e9a820", "#d4581a", "#6a2c91"];
const WORDS = report.words;
const capitalised = (word) => word[0].toUpperCase() + word.slice(1);
const map = new NetworkMap(byId("map"), report.edges, choose);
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
  byId("edge-title").textContent = `Edge ${edge.id}${edge.name && `: ${edge.name}`}`;
  listFacts(byId("edge-facts"), [
    [edge.directed ? "One-way" : "Between", `${edge.u} ${edge.directed ? "to" : "and"} ${edge.v}`],
    ["Bid", textOf(edge.bid)],
    ["Workload", edge.workload],
    ["Owner", edge.owner],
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

// Each class is [label, colour, upper bound]. Overpayments are classed by quantile, since a few dwarf the rest.
function classesOf(colouring, values) {
  const finite = values.filter((value) => value > 0 && value < Infinity).sort((a, b) => a - b);
  if (colouring === "workload") {
    return [["unused", "#cfd4db", 0], ...RAMP.map((colour, at) => (at < 4 ? [`${at + 1}`, colour, at + 1] : ["5 or more", colour, Infinity]))];
  }
  const bounds = finite.length ? RAMP.map((_, at) => finite[Math.ceil(((at + 1) * finite.length) / RAMP.length) - 1]) : [];
  const graded = bounds.map((bound, at) => [`up to ${Number(bound.toPrecision(3))}`, RAMP[at], bound]);
  return [["none", "#cfd4db", 0], ...graded, ["unbounded", "#d1113c", Infinity]];
}

function colour() {
  const colouring = byId("colouring").value;
  const values = report.edges.map((edge) => (colouring === "workload" ? edge.workload : sizeOf(edge.overpayment)));
  const classes = classesOf(colouring, values);
  const layers = classes.map(([label, colour], at) => ({ label, colour, thin: at === 0, edges: [] }));
  report.edges.forEach((edge, at) => layers[classes.findIndex(([, , bound]) => values[at] <= bound)].edges.push(edge));
  map.layers = layers.filter((layer) => layer.edges.length);
  byId("legend").replaceChildren();
  for (const layer of map.layers) {
    const key = append(byId("legend"), "span");
    append(key, "i").style.background = layer.colour;
    key.append(layer.label);
  }
  map.redraw();
}

function goTo(wanted) {
  const step = (byId("step").value = Math.max(0, Math.min(report.tour.length, wanted)));
  map.walked = report.tour.slice(0, step).map(([index]) => report.edges[index]);
  map.current = null;
  let text = `The tour has ${report.tour.length} steps. Click an edge for its payment; drag and scroll to move the map.`;
  if (step) {
    const [edge, forward] = [map.walked.at(-1), report.tour[step - 1][1]];
    const [from, to] = forward ? [edge.u, edge.v] : [edge.v, edge.u];
    map.current = { line: forward ? edge.line : [...edge.line].reverse() };
    map.reveal(edge);
    text = `Step ${step} of ${report.tour.length}: from ${from} to ${to} along ${edge.name || `edge ${edge.id}`}`;
  }
  byId("step-text").textContent = text;
  map.redraw();
}

let timer = 0;
const move = (steps) => goTo(Number(byId("step").value) + steps);
const atEnd = () => Number(byId("step").value) === report.tour.length;

function togglePlay() {
  if (!timer && atEnd()) goTo(0);
  const pause = Math.max(40, Math.min(600, 30000 / report.tour.length));
  timer = timer ? clearInterval(timer) : setInterval(() => (atEnd() ? togglePlay() : move(1)), pause);
  byId("play").textContent = timer ? "Pause" : "Play";
}

document.title = byId("title").textContent = `${report.tour.length ? "Tour and payments" : "Payments"} by ${report.mechanism}`;
byId("by-surplus").textContent = WORDS.surplus;
byId("by-surplus").disabled = !report.edges.some((edge) => edge.overpayment);
if (report.owners.length) byId("table-title").textContent = "Edges";
showOwners(report.owners, (name) => {
  byId("filter").value = name;
  table.show(0);
  choose(report.edges.find((edge) => (edge.owner || edge.id) === name));
});
listFacts(byId("facts"), report.facts.filter(([name]) => !["Mechanism", "Tour"].includes(name)));
for (const note of report.notes) append(byId("notes"), "p", note);
byId("tour").hidden = !report.tour.length;
byId("step").max = report.tour.length;
byId("step").oninput = () => move(0);
byId("back").onclick = () => move(-1);
byId("forward").onclick = () => move(1);
byId("play").onclick = togglePlay;
byId("colouring").onchange = colour;
byId("zoom-in").onclick = () => map.zoom(1.5);
byId("zoom-out").onclick = () => map.zoom(1 / 1.5);
byId("fit").onclick = () => map.fit();
colour();
goTo(0);
choose(table.edges.find((edge) => edge.steps?.length) ?? table.edges[0]);
