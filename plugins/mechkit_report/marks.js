// A picture without a script of its own. Its elements with `data-agent` stand for the agents at those positions.

function drawPicture(card, report, pick) {
  const marks = [...card.querySelectorAll("[data-agent]")];
  for (const mark of marks) mark.onclick = () => pick(report.agents[mark.dataset.agent]);
  return (agent) => marks.forEach((mark) => mark.classList.toggle("chosen", report.agents[mark.dataset.agent] === agent));
}
