// The colours of the map's edges, and their legend. A class of edges has a label, a colour and an upper bound.
const RAMP = ["ramp-1", "ramp-2", "ramp-3", "ramp-4", "ramp-5"];

function countClasses() {
  const classes = RAMP.map((colour, at) => ({ label: `${at + 1}`, colour, bound: at + 1 }));
  return classes.with(-1, { label: "5 or more", colour: RAMP.at(-1), bound: Infinity });
}

// By quantile, since a few amounts dwarf the rest. Each bound is one of the amounts, and so has its text.
function quantileClasses(amounts) {
  const finite = amounts.filter((amount) => sizeOf(amount) > 0 && sizeOf(amount) < Infinity);
  finite.sort((a, b) => sizeOf(a) - sizeOf(b));
  const graded = (finite.length ? RAMP : []).map((colour, at) => {
    const amount = finite[Math.ceil(((at + 1) * finite.length) / RAMP.length) - 1];
    return { label: `up to ${textOf(amount)}`, colour, bound: sizeOf(amount) };
  });
  return [...graded, { label: "unbounded", colour: "unbounded", bound: Infinity }];
}

// A winner that is paid together with its owner's other edges has their joint overpayment.
function surplusOf(edge) {
  if (edge.overpayment) return edge.overpayment;
  return sizeOf(edge.workload) ? edge.ownerSurplus : ["0", 0];
}

function layersBy(isWorkload, edges) {
  const amounts = edges.map((edge) => (isWorkload ? edge.workload : surplusOf(edge)));
  const areCounts = isWorkload && amounts.every((amount) => Number.isInteger(sizeOf(amount)));
  const layers = [
    { label: "not priced", colour: "axis", bound: -Infinity },
    { label: "negative", colour: "blue", bound: -Number.MIN_VALUE },
    { label: isWorkload ? "unused" : "none", colour: "unused", bound: 0, thin: true },
    ...(areCounts ? countClasses() : quantileClasses(amounts)),
  ].map((layer) => ({ ...layer, edges: [] }));
  edges.forEach((edge, at) => layers.find(({ bound }) => sizeOf(amounts[at]) <= bound).edges.push(edge));
  return layers.filter((layer) => layer.edges.length);
}

function addLegendKey(label) {
  const key = append(byId("legend"), "span");
  const sample = append(key, "i");
  key.append(label);
  return sample;
}

function colourMap(map) {
  const isWorkload = byId("colouring").value === "workload";
  const isJoint = !isWorkload && map.edges.some((edge) => !edge.overpayment && edge.ownerSurplus);
  const required = map.edges.filter((edge) => edge.required);
  map.layers = layersBy(isWorkload, map.edges);
  map.outlined = required.length < map.edges.length ? required : [];
  byId("legend").replaceChildren();
  append(byId("legend"), "span", `${isJoint ? "its owner's joint " : ""}${byId("colouring").selectedOptions[0].text}:`);
  for (const layer of map.layers) addLegendKey(layer.label).style.background = `var(--${layer.colour})`;
  if (map.outlined.length) addLegendKey("required").className = "required";
  else if (required.length) append(byId("legend"), "span", "Every edge is required.");
  map.canvas.redraw();
}
