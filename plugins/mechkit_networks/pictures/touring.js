// The controls of the map: its colours, and the walk along the tour.
const RAMP = ["#7fb8e0", "#2a9d8f", "#e9a820", "#d4581a", "#6a2c91"];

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
  const values = report.agents.map((edge) => (colouring === "workload" ? sizeOf(edge.workload) : sizeOf(edge.overpayment)));
  const classes = classesOf(colouring, values);
  const layers = classes.map(([label, colour], at) => ({ label, colour, thin: at === 0, edges: [] }));
  report.agents.forEach((edge, at) => layers[classes.findIndex(([, , bound]) => values[at] <= bound)].edges.push(edge));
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
  map.walked = report.tour.slice(0, step).map(([index]) => report.agents[index]);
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

let map;

function drawPicture(card, report, pick) {
  report.tour = report.picture.tour;
  report.agents.forEach((edge, at) => Object.assign(edge, report.picture.edges[at]));
  map = new NetworkMap(byId("map"), report.agents, pick);
  byId("filter").placeholder = "Find an edge, street, vertex or owner";
  byId("by-surplus").textContent = report.words.surplus;
  byId("by-surplus").disabled = !report.agents.some((edge) => edge.overpayment);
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
  return (edge) => {
    map.chosen = edge;
    map.reveal(edge);
  };
}
