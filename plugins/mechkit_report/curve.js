// Draws an agent's workload against its bid. The points, the shaded area and the labels' texts come with the data.
function drawCurve(svg, agent, reserveWord) {
  const { range: [left, right], top, line, area, bids, levels, hasReserve } = agent.curve;
  const add = (tag, attributes, text = "") => {
    const element = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return element;
  };
  const margin = Math.min(120, 24 + 7 * Math.max(...levels.map(([text]) => text.length)));
  const x = (amount) => margin + ((370 - margin) * (Math.max(left, Math.min(amount, right)) - left)) / (right - left);
  const y = (workload) => 180 - (145 * workload) / top;
  const path = (points) => points.map(([amount, workload]) => `${x(amount)},${y(workload)}`).join(" ");

  // A label is kept inside the drawing, and left out if it would overprint an earlier one. The text has them all.
  const taken = [];
  const label = (text, across, down, anchor) => {
    const element = add("text", { x: across, y: down, "text-anchor": anchor }, text);
    const wanted = element.getBBox();
    element.setAttribute("x", across + Math.max(0, -wanted.x) - Math.max(0, wanted.x + wanted.width - 380));
    const box = element.getBBox();
    const meets = (other) =>
      box.x < other.x + other.width + 4 && other.x < box.x + box.width + 4 && box.y < other.y + other.height && other.y < box.y + box.height;
    if (taken.some(meets)) element.remove();
    else taken.push(box);
  };

  if (area) add("polygon", { class: "paid", points: path(area) });
  add("polyline", { class: "axis", points: `${margin},14 ${margin},180 374,180` });
  if (left < 0) add("polyline", { class: "axis", points: `${x(0)},14 ${x(0)},180` });
  add("polyline", { class: "steps", points: path(line) });
  const marks = [["bid", agent.bid, 11], ...(hasReserve ? [[reserveWord, agent.reserve, 26]] : [])];
  for (const [name, [, amount], height] of marks) {
    add("line", { class: "mark", x1: x(amount), x2: x(amount), y1: height + 3, y2: 180 });
    label(name, x(amount), height, "middle");
  }
  for (const [text, level] of levels) label(text, margin - 6, y(level) + 3, "end");
  for (const [text, amount] of bids) label(text, x(amount), 198, "middle");
  add("text", { x: 204, y: 215, "text-anchor": "middle" }, "its bid, with the other bids as they are");
  add("text", { transform: "translate(10 100) rotate(-90)", "text-anchor": "middle" }, "workload");
}
