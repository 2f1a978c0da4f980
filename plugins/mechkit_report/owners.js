// The payments by owner, the largest first. `onPick` is told the owner of a row that is picked.
function showOwners(report, onPick) {
  if (!report.owners.length) return byId("owners").remove();
  const amounts = report.ownerHeadings.map((title, at) => ({ title, className: "number", text: (owner) => textOf(owner.cells[at]) }));
  const columns = [
    { title: "owner", text: (owner) => owner.name },
    { title: "result", text: (owner) => owner.result },
    ...amounts,
  ].filter((column) => report.owners.some(column.text));
  for (const column of columns) append(byId("owner-headings"), "th", column.title).className = column.className ?? "";
  const payment = (owner) => sizeOf(owner.cells[report.ownerHeadings.indexOf("payment")]);
  for (const owner of report.owners.toSorted((a, b) => payment(b) - payment(a) || 0)) {
    appendPickableRow(byId("owner-rows"), columns, owner, onPick);
  }
}
