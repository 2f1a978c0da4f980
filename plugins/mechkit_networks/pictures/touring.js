// The walk along the tour, and the other controls of the map.
function goTo(wanted) {
  const step = (byId("step").value = Math.max(0, Math.min(report.tour.length, wanted)));
  map.walked = report.tour.slice(0, step).map(([index]) => report.agents[index]);
  map.current = null;
  let text = `The tour has ${report.tour.length} steps.`;
  if (step) {
    const [edge, forward] = [map.walked.at(-1), report.tour[step - 1][1]];
    const [from, to] = forward ? [edge.u, edge.v] : [edge.v, edge.u];
    map.current = { line: forward ? edge.line : [...edge.line].reverse() };
    map.reveal(edge);
    text = `Step ${step} of ${report.tour.length}: from ${from} to ${to} along ${edge.name || `edge ${edge.id}`}`;
  }
  byId("step-text").textContent = text;
  map.canvas.redraw();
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
  map = new NetworkMap(byId("map"), report.agents);
  listenToPointers(map, pick);
  listenToKeys(map, pick);
  byId("filter").placeholder = "Find an edge, street, vertex or owner";
  byId("by-surplus").textContent = report.words.surplus;
  byId("by-surplus").disabled = !report.agents.some((edge) => edge.overpayment || edge.ownerSurplus);
  byId("tour").hidden = !report.tour.length;
  byId("step").max = report.tour.length;
  byId("step").oninput = () => move(0);
  byId("back").onclick = () => move(-1);
  byId("forward").onclick = () => move(1);
  byId("play").onclick = togglePlay;
  byId("colouring").onchange = () => colourMap(map);
  byId("zoom-in").onclick = () => map.zoom(ZOOM_STEP);
  byId("zoom-out").onclick = () => map.zoom(1 / ZOOM_STEP);
  byId("fit").onclick = () => map.fit();
  colourMap(map);
  goTo(0);
  const show = (edge) => map.choose(edge);
  show.mark = (edges) => {
    map.matches = edges;
    map.canvas.redraw();
  };
  return show;
}
