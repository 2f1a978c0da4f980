// The payments by owner. Picking an owner lists its agents in the table below.
function showOwners(owners, onPick) {
  if (!owners.length) return byId("owners").remove();
  byId("owner-count").textContent = `${noun}s`;
  byId("owner-surplus").textContent = WORDS.surplus;
  byId("owner-reserve").textContent = `set by the ${WORDS.reserve}`;
  const several = owners.filter(([, agents, , payment]) => agents !== 1 || (payment && sizeOf(payment) !== 0));
  for (const [name, agents, ...amounts] of several.sort((a, b) => sizeOf(b[3]) - sizeOf(a[3]) || 0)) {
    const row = append(byId("owner-rows"), "tr");
    append(row, "td", name);
    for (const text of [agents, ...amounts.map(textOf)]) append(row, "td", text).className = "number";
    row.tabIndex = 0;
    row.onclick = () => onPick(name);
    row.onkeydown = (event) => event.key === "Enter" && onPick(name);
  }
}
