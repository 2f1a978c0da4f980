// An agent's workload against its bid. The shaded area is its payment.
function drawCurve(svg, agent, rising) {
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
  const right = 1.2 * Math.max(bid, ...inSight.map(([at]) => at[1]), reachesReserve ? reserve : 0) || 1;
  const x = (amount) => 34 + (336 * Math.min(amount, right)) / right;
  const y = (workload) => 180 - (160 * workload) / (Number.isInteger(agent.workload) ? agent.workload + 0.4 : 1.15 * agent.workload);
  const corners = (from, until) => {
    let [points, level] = [[[from, agent.lowest]], agent.lowest];
    for (const [[, at], after] of agent.steps.filter(([at]) => at[1] < until)) {
      points.push([at, level], [at, after]);
      level = after;
    }
    return [...points, [until, level]];
  };
  const path = (points) => points.map(([amount, workload]) => `${x(amount)},${y(workload)}`).join(" ");

  const top = Math.min(reserve, right);
  // A buyer pays for the area to the left of its curve.
  const floor = agent.reserve ? Math.min(reserve, bid) : 0;
  const bought = corners(0, right).map(([at, level]) => [Math.min(bid, Math.max(at, floor)), level]);
  const paid = rising ? [[floor, agent.floor], ...bought, [0, agent.workload]] : [...corners(0, top), [top, agent.floor]];
  add("polygon", { class: "paid", points: path([[0, agent.floor], ...paid]) });
  add("polyline", { class: "axis", points: "34,14 34,180 374,180" });
  add("polyline", { class: "steps", points: path(rising ? corners(0, right).map(([at, level]) => [Math.min(at, bid), level]) : corners(bid, right)) });
  for (const level of new Set([0, agent.obliged, agent.workload, ...labelled.map(([, after]) => after)])) {
    add("text", { x: 28, y: y(level) + 4, "text-anchor": "end" }, level);
  }
  let taken = -Infinity;
  for (const amount of [bid, ...labelled.map(([at]) => at[1])].sort((a, b) => a - b)) {
    if (x(amount) - taken < 44) continue; // the text below lists them all
    taken = x(amount);
    add("text", { x: taken, y: 195, "text-anchor": "middle" }, Number(amount.toPrecision(5)));
  }
  for (const [name, amount, height] of [["bid", bid, 12], [WORDS.reserve, reserve, 24]]) {
    if (amount > right) continue;
    add("line", { class: "mark", x1: x(amount), x2: x(amount), y1: height + 3, y2: 180 });
    add("text", { x: x(amount), y: height, "text-anchor": "middle" }, name);
  }
  add("text", { x: 204, y: 214, "text-anchor": "middle" }, "its bid, with the other bids as they are");
  add("text", { transform: "translate(10 100) rotate(-90)", "text-anchor": "middle" }, "workload");
}

function describeCurve(agent) {
  const drops = agent.steps.map(([[at], after]) => `to ${after} above ${at}`).join(", and ");
  return [
    agent.workload > agent.floor ? "The shaded area is the payment." : "It has no paid work.",
    agent.smooth ? "Its workload falls smoothly as its bid rises." : drops && `Its workload would fall ${drops}.`,
    agent.monopolist && "It is a monopolist: it keeps paid work at any bid.",
    agent.floor > 0 && `The obliged ${WORDS.obliged_work} is not paid.`,
  ].filter(Boolean).join(" ");
}

function describePurchase(agent) {
  const rises = agent.steps.map(([[at], after]) => `${after} from a bid of ${at}`).join(", and ");
  if (agent.workload <= agent.floor) return "It wins nothing that it must pay for.";
  if (agent.smooth) return "The shaded area is what it pays. What it wins rises smoothly with its bid.";
  return `The shaded area is what it pays. It wins ${rises || "as much at any bid"}.`;
}
