// Ties the picture, the curve and the table together.
const report = JSON.parse(byId("data").textContent);
const WORDS = report.words;
const capitalised = (word) => word[0].toUpperCase() + word.slice(1);
const noun = WORDS.noun;
byId("filter").placeholder = `Find ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`;
const showInPicture = drawPicture(byId("picture"), report, choose);
const table = new PaymentTable(report.agents, report.headings, WORDS.surplus, (agent) => {
  choose(agent);
  byId("detail").scrollIntoView({ block: "nearest" });
});
table.onMatches = (agents) => {
  showResultsOf(null);
  showInPicture.mark?.(agents);
};
const results = new Map(report.agents.map((agent) => [agent, agent.result]));

function listFacts(list, facts) {
  list.replaceChildren();
  for (const [name, value] of facts.filter(([, value]) => value !== "")) {
    const pair = append(list, "div");
    append(pair, "dt", name);
    append(pair, "dd", value);
  }
}

// Shows an agent's or an owner's explanation. A sentence that begins with a dash or with spaces is an item of a list.
function tell({ told, argument }) {
  byId("curve-text").replaceChildren();
  for (const sentence of told.map((number) => report.sentences[number])) {
    const indent = sentence.length - sentence.trimStart().length;
    const style = { display: "block", margin: `${indent ? 0 : 8}px 0 0 ${6 * indent}px`, overflowWrap: "anywhere" };
    Object.assign(append(byId("curve-text"), "span", `${sentence.trim()} `).style, style);
  }
  if (argument) append(byId("curve-text"), "code", `${report.command} ${argument}`).style.overflowWrap = "anywhere";
}

function showCurve(agent) {
  byId("curve").replaceChildren();
  byId("curve").style.display = agent?.curve ? "" : "none";
  if (agent?.curve) drawCurve(byId("curve"), agent, WORDS.reserve);
}

function choose(agent) {
  showInPicture(agent);
  table.mark(agent);
  const role = agent.side && noun === WORDS.bidder ? `${agent.side}er` : noun;
  const jointly = agent.ownerPayment && `its owner ${WORDS.gets} ${textOf(agent.ownerPayment)} in all`;
  byId("agent-title").textContent = `${capitalised(role)} ${agent.id}${agent.name && `: ${agent.name}`}`;
  listFacts(byId("agent-facts"), [
    ["Details", agent.label],
    ["Required", agent.required ? "yes" : ""],
    ["Side", role === noun ? agent.side : ""],
    ["Result", results.get(agent)],
    ["Bid", textOf(agent.bid)],
    ["Workload", textOf(agent.workload)],
    ["Owner", agent.owner],
    ["Runner-up", offers(agent.rivals.slice(0, 1))],
    ["Other bids", offers(agent.rivals.slice(1))],
    ["Payment", textOf(agent.payment) || jointly || "not priced"],
    [capitalised(WORDS.surplus), textOf(agent.overpayment)],
    [capitalised(WORDS.reserve), textOf(agent.reserve)],
  ]);
  showCurve(agent);
  tell(agent);
}

// While the table lists one owner's offers, each row says how that owner fared there.
function showResultsOf(owner) {
  for (const [agent, result] of results) agent.result = result;
  owner?.agents.forEach((position, at) => (report.agents[position].result = owner.results[at]));
  table.show();
}

function chooseOwner(owner) {
  table.showOnly(owner.agents, owner.name);
  showResultsOf(owner);
  table.mark(null);
  if (owner.agents.length) showInPicture(report.agents[owner.agents[0]]); // or another owner's would stay chosen
  byId("agent-title").textContent = owner.name;
  const amounts = report.ownerHeadings.map((heading, at) => [capitalised(heading), textOf(owner.cells[at])]);
  listFacts(byId("agent-facts"), [["Result", owner.result], ...amounts]);
  showCurve(null);
  tell(owner);
  byId("agent-title").scrollIntoView({ block: "nearest" });
}

document.title = byId("title").textContent = report.title;
if (report.owners.length) byId("table-title").textContent = `${capitalised(noun)}s`;
showOwners(report, chooseOwner);
listFacts(byId("facts"), report.facts.filter(([name]) => name !== "Mechanism"));
for (const note of report.notes) append(byId("notes"), "p", note);
choose(table.agents.find((agent) => agent.curve?.area) ?? table.agents[0]);
