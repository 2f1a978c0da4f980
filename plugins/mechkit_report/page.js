// Ties the picture, the curve and the table together.
const report = JSON.parse(byId("data").textContent);
const WORDS = report.words;
const capitalised = (word) => word[0].toUpperCase() + word.slice(1);
const noun = WORDS.noun;
byId("filter").placeholder = `Find a ${noun === "agent" ? "seller" : noun}`;
const showInPicture = drawPicture(byId("picture"), report, choose);
const table = new PaymentTable(report.agents, report.headings, WORDS.surplus, (agent) => {
  choose(agent);
  byId("detail").scrollIntoView({ block: "nearest" });
});
table.onMatches = (agents) => showInPicture.mark?.(agents);

function listFacts(list, facts) {
  list.replaceChildren();
  for (const [name, value] of facts) {
    const pair = append(list, "div");
    append(pair, "dt", name);
    append(pair, "dd", value);
  }
}

function choose(agent) {
  showInPicture(agent);
  table.mark(agent);
  const owner = report.owners.find(({ name }) => name === agent.owner);
  const role = agent.side && noun === WORDS.bidder ? `${agent.side}er` : noun;
  byId("agent-title").textContent = `${capitalised(role)} ${agent.id}${agent.name && `: ${agent.name}`}`;
  listFacts(byId("agent-facts"), [
    ["Details", agent.label],
    ["Side", role === noun ? agent.side : ""],
    ["Bid", textOf(agent.bid)],
    ["Workload", textOf(agent.workload)],
    ["Owner", agent.owner],
    ["Runner-up", offers(agent.rivals.slice(0, 1))],
    ["Other bids", offers(agent.rivals.slice(1))],
    ["Payment", textOf(agent.payment) || (owner ? `its owner ${WORDS.gets} ${textOf(owner.cells[2])} in all` : "not priced")],
    [capitalised(WORDS.surplus), textOf(agent.overpayment)],
    [capitalised(WORDS.reserve), textOf(agent.reserve)],
  ].filter(([, value]) => value !== ""));
  byId("curve").replaceChildren();
  const jointly = owner ? WORDS.jointly : "";
  const plain = { ...agent, steps: agent.steps?.map(([at, after]) => [at, after[1]]) };
  for (const key of ["workload", "obliged", "floor", "lowest"]) plain[key] = agent[key]?.[1];
  byId("curve-text").textContent = agent.steps ? (agent.buys ? describePurchase : describeCurve)(plain) : jointly;
  byId("curve").style.display = agent.steps ? "" : "none";
  if (agent.steps) drawCurve(byId("curve"), plain);
}

document.title = byId("title").textContent = report.title;
if (report.owners.length) byId("table-title").textContent = `${capitalised(noun)}s`;
showOwners(report, (owner) => {
  table.showOnly(owner.agents, owner.name);
  choose(report.agents[owner.agents[0]]);
});
listFacts(byId("facts"), report.facts.filter(([name]) => name !== "Mechanism"));
for (const note of report.notes) append(byId("notes"), "p", note);
choose(table.agents.find((agent) => agent.steps?.length) ?? table.agents[0]);
