// The menus: showing what they choose, and keeping them in the page's address, so that a link holds the view.

const menu = (name) => document.getElementById(name);
const menus = [...document.querySelectorAll("select")];
const parts = [...document.querySelectorAll(".chosen")];
// The id of the section that the reader last went to.
let section = null;

function showChosen() {
  const fits = (part, name) => !(name in part.dataset) || +part.dataset[name] === menu(name).selectedIndex;
  // Not every signal need have been run in every noise.
  const run = parts.filter((part) => "signal" in part.dataset && fits(part, "noise"));
  for (const option of menu("signal")?.options ?? []) {
    option.disabled = !run.some((part) => +part.dataset.signal === option.index);
  }
  if (menu("signal")?.selectedOptions[0].disabled) menu("signal").selectedIndex = +run[0].dataset.signal;
  for (const part of parts) part.hidden = !Object.keys(part.dataset).every((name) => fits(part, name));
  for (const heading of document.querySelectorAll("[data-opens]")) {
    heading.classList.toggle("current", +heading.dataset.opens === menu("signal").selectedIndex);
  }
  listDefeats();
}

// By name and not by place, so that a link outlives a new method or signal.
function writeAddress() {
  const chosen = new URLSearchParams(menus.map((each) => [each.id, each.value]));
  if (section) chosen.set("section", section);
  history.replaceState(null, "", `#${chosen}`);
}

// A bare section, as in the links at the top, leaves the menus as they are.
function readAddress() {
  const address = location.hash.slice(1);
  const chosen = new URLSearchParams(address);
  for (const each of menus) {
    const option = [...each.options].find((option) => option.value === chosen.get(each.id));
    if (option) each.selectedIndex = option.index;
  }
  section = chosen.get("section") ?? (address.includes("=") ? null : address);
  showChosen();
  if (address) writeAddress();
}

const goToSection = () => section && document.getElementById(section)?.scrollIntoView();

function openSignal(cell) {
  menu("signal").selectedIndex = +cell.closest("table").rows[0].cells[cell.cellIndex].dataset.opens;
  section = "one-signal";
  showChosen();
  writeAddress();
  goToSection();
}

for (const cell of document.querySelectorAll(".heat td[class]")) cell.onclick = () => openSignal(cell);
for (const each of menus) {
  each.onchange = () => {
    showChosen();
    writeAddress();
  };
}
addEventListener("hashchange", () => {
  readAddress();
  goToSection();
});
// By now the browser has restored the menus of an earlier visit. It keeps the place on a reload by itself.
addEventListener("pageshow", () => {
  readAddress();
  if (performance.getEntriesByType("navigation")[0]?.type === "navigate") goToSection();
});
