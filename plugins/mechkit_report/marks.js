// A picture without a script of its own. Its elements with `data-agent` stand for the agents at those positions.

function drawPicture(card, report, pick) {
  const marks = [...card.querySelectorAll("[data-agent]")];
  const agentOf = (mark) => report.agents[mark.dataset.agent];
  const setClass = (name, agents) => marks.forEach((mark) => mark.classList.toggle(name, agents.has(agentOf(mark))));
  for (const mark of marks) mark.onclick = () => pick(agentOf(mark));
  const show = (agent) => setClass("chosen", new Set([agent]));
  show.mark = (agents) => setClass("match", new Set(agents));
  return show;
}
