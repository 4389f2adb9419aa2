// Sorting a table by a click on a heading: the best first, and on a second click the worst.

// In either direction, complete numbers come first, then incomplete ones, then words, then empty cells.
function sortKey(cell) {
  const text = cell?.textContent ?? "–";
  const value = parseFloat(cell?.title || text.replace("≈", ""));
  return { text, value, kind: text === "–" ? 3 : Number.isNaN(value) ? 2 : Number(text.includes("†")) };
}

function sortBy(heading) {
  const before = heading.getAttribute("aria-sort");
  const descending = before ? before === "ascending" : "higher" in heading.dataset;
  for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
  const body = heading.closest("table").tBodies[0];
  const keys = new Map([...body.rows].map((row) => [row, sortKey(row.cells[heading.cellIndex])]));
  const order = (a, b) =>
    a.kind - b.kind || (descending ? -1 : 1) * (a.kind < 2 ? a.value - b.value : a.text.localeCompare(b.text));
  body.append(...[...body.rows].sort((a, b) => order(keys.get(a), keys.get(b))));
}

for (const heading of document.querySelectorAll("th")) {
  heading.tabIndex = 0;
  heading.onclick = () => sortBy(heading);
  heading.onkeydown = (event) => event.key === "Enter" && sortBy(heading);
}
