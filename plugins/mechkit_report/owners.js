// The payments by owner. Picking an owner lists its agents in the table below.
function showOwners({ owners }, onPick) {
  if (!owners.length) return byId("owners").remove();
  byId("owner-count").textContent = `${noun}s`;
  byId("owner-surplus").textContent = WORDS.surplus;
  byId("owner-reserve").textContent = `set by the ${WORDS.reserve}`;
  for (const owner of owners.toSorted((a, b) => sizeOf(b.cells[2]) - sizeOf(a.cells[2]) || 0)) {
    const row = append(byId("owner-rows"), "tr");
    append(row, "td", owner.name);
    for (const text of owner.cells.map(textOf)) append(row, "td", text).className = "number";
    row.tabIndex = 0;
    row.onclick = () => onPick(owner);
    row.onkeydown = (event) => event.key === "Enter" && onPick(owner);
  }
}
