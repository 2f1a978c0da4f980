// An agent's workload against its bid. The shaded area is its payment, and counts as negative to the left of 0.

// The corners of its curve between two bids.
function corners(agent, from, until) {
  let [points, level] = [[[from, agent.lowest]], agent.lowest];
  for (const [[, at], after] of agent.steps.filter(([at]) => at[1] < until)) {
    points.push([at, level], [at, after]);
    level = after;
  }
  return [...points, [until, level]];
}

// The corners of the area between a bid of 0 and the threshold of each paid unit, none being taken above `highest`.
function paidCorners(agent, highest) {
  const bid = agent.bid[1];
  if (!agent.buys) {
    const top = Math.min(agent.reserve ? agent.reserve[1] : Infinity, highest);
    return [[0, agent.floor], ...corners(agent, 0, top), [top, agent.floor]];
  }
  const lowest = agent.reserve ? Math.min(agent.reserve[1], bid) : agent.start;
  const bought = corners(agent, lowest, highest).map(([at, level]) => [Math.min(bid, Math.max(at, lowest)), level]);
  return [[0, agent.floor], [lowest, agent.floor], ...bought, [0, agent.workload]];
}

// The signed parts of that area, one for each change of the workload.
function paidParts(agent) {
  const last = 1 + 2 * Math.max(0, agent.bid[1], agent.reserve?.[1] ?? 0, ...agent.steps.map(([at]) => at[1]));
  const points = paidCorners(agent, last);
  return points.slice(1).map(([at, level], before) => (agent.buys ? 1 : -1) * at * (level - points[before][1]));
}

// Whether that area is the payment. Under another payment rule, such as a uniform price, it need not be.
function isShaded(agent) {
  if (agent.offScale) return false;
  if (sizeOf(agent.payment) === Infinity) return true;
  const parts = paidParts(agent);
  const total = (amounts) => amounts.reduce((sum, amount) => sum + amount, 0);
  const rounding = (agent.smooth ? 1e-2 : 1e-4) * total(parts.map(Math.abs)) + 1e-9;
  return Math.abs(total(parts) - sizeOf(agent.payment)) <= rounding;
}

function drawCurve(svg, agent) {
  const add = (tag, attributes, text = "") => {
    const element = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
  };
  const bid = agent.bid[1];
  const reserve = agent.reserve ? agent.reserve[1] : Infinity;
  const reachesReserve = agent.reserve && !agent.rivals.length && (agent.monopolist || agent.floor < agent.obliged);
  const labelled = agent.smooth ? [] : agent.steps; // a smooth curve has hundreds of small steps, and a long tail
  const inSight = agent.smooth ? agent.steps.filter(([, after]) => after > agent.workload / 10) : agent.steps;
  const marks = [0, bid, ...inSight.map(([at]) => at[1])];
  if (reachesReserve) marks.push(reserve);
  if (agent.buys && agent.lowest > agent.floor && !agent.offScale) marks.push(agent.reserve ? reserve : agent.start);
  const [least, most] = [Math.min(...marks), Math.max(...marks)];
  const left = least < 0 ? least - 0.1 * (most - least) : 0;
  const right = most + 0.2 * (most - least) || 1;
  const x = (amount) => 34 + (336 * (Math.max(left, Math.min(amount, right)) - left)) / (right - left);
  const y = (workload) => 180 - (160 * workload) / (Number.isInteger(agent.workload) ? agent.workload + 0.4 : 1.15 * agent.workload);
  const path = (points) => points.map(([amount, workload]) => `${x(amount)},${y(workload)}`).join(" ");

  if (isShaded(agent)) add("polygon", { class: "paid", points: path(paidCorners(agent, right)) });
  add("polyline", { class: "axis", points: "34,14 34,180 374,180" });
  if (left < 0) add("polyline", { class: "axis", points: `${x(0)},14 ${x(0)},180` });
  const curve = agent.buys ? corners(agent, agent.start, right).map(([at, level]) => [Math.min(at, bid), level]) : corners(agent, bid, right);
  add("polyline", { class: "steps", points: path(curve) });
  for (const level of new Set([0, agent.obliged, agent.workload, ...labelled.map(([, after]) => after)])) {
    add("text", { x: 28, y: y(level) + 4, "text-anchor": "end" }, level);
  }
  let taken = -Infinity;
  for (const amount of [bid, ...labelled.map(([at]) => at[1]), ...(left < 0 ? [0] : [])].sort((a, b) => a - b)) {
    if (x(amount) - taken < 44) continue; // the text below lists them all
    taken = x(amount);
    add("text", { x: taken, y: 195, "text-anchor": "middle" }, Number(amount.toPrecision(5)));
  }
  for (const [name, amount, height] of [["bid", bid, 12], [WORDS.reserve, reserve, 24]]) {
    if (amount < left || amount > right) continue;
    add("line", { class: "mark", x1: x(amount), x2: x(amount), y1: height + 3, y2: 180 });
    add("text", { x: x(amount), y: height, "text-anchor": "middle" }, name);
  }
  add("text", { x: 204, y: 214, "text-anchor": "middle" }, "its bid, with the other bids as they are");
  add("text", { transform: "translate(10 100) rotate(-90)", "text-anchor": "middle" }, "workload");
}

function describeArea(agent, payment) {
  if (agent.offScale) return "Its price is set by the lowest bid that the mechanism takes, which is off the chart.";
  if (!isShaded(agent)) return "Its payment is not the area that this curve gives, so none is shaded.";
  const isNegative = paidCorners(agent, Infinity).some(([at, level], index, points) => at < 0 && index > 0 && level !== points[index - 1][1]);
  return `The shaded area is ${payment}${isNegative ? ", with what lies to the left of 0 counted as negative" : ""}.`;
}

function describeCurve(agent) {
  const drops = agent.steps.map(([[at], after]) => `to ${after} above ${at}`).join(", and ");
  return [
    agent.workload > agent.floor ? describeArea(agent, "the payment") : "It has no paid work.",
    agent.smooth ? "Its workload falls smoothly as its bid rises." : drops && `Its workload would fall ${drops}.`,
    agent.monopolist && "It is a monopolist: it keeps paid work at any bid.",
    agent.floor > 0 && `The obliged ${WORDS.obliged_work} is not paid.`,
  ].filter(Boolean).join(" ");
}

function describePurchase(agent) {
  const rises = agent.steps.map(([[at], after]) => `${after} from a bid of ${at}`).join(", and ");
  if (agent.workload <= agent.floor) return "It wins nothing that it must pay for.";
  const area = describeArea(agent, "what it pays");
  if (agent.smooth) return `${area} What it wins rises smoothly with its bid.`;
  return `${area} It wins ${rises || "as much at any bid"}.`;
}
