// Sorting, filtering and marking. Text only ever goes into the page as text.
const one = (selector) => document.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

// The summary.

const summary = one("#summary-table");
const rows = [...summary.tBodies[0].rows];
const trustLevels = all("#trust option").map((option) => option.value);
const alphabet = new Intl.Collator("en", { numeric: true });

function sortKey(cell) {
  if (cell.querySelector(".badge")) return trustLevels.indexOf(cell.textContent);
  if (cell.textContent === "-") return null;
  // Figures start with the largest.
  return cell.matches(".figure") ? -parseFloat(cell.textContent) : cell.textContent;
}

function sortBy(heading) {
  const [first, second] = heading.matches(".figure")
    ? ["descending", "ascending"]
    : ["ascending", "descending"];
  const reverse = heading.getAttribute("aria-sort") === first;
  for (const other of all("th", summary)) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", reverse ? second : first);
  const sorted = [...rows].sort((...pair) => {
    const [a, b] = pair.map((row) => sortKey(row.cells[heading.cellIndex]));
    if (a === null || b === null) return (a === null) - (b === null);
    const order = typeof a === "number" ? a - b : alphabet.compare(a, b);
    return reverse ? -order : order;
  });
  summary.tBodies[0].append(...sorted);
}

function filter() {
  const wanted = one("#words").value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    const text = row.textContent.toLowerCase();
    const chosen = ["topic", "trust"].every((key) =>
      ["", row.dataset[key]].includes(one(`#filters #${key}`).value),
    );
    row.hidden = !chosen || !wanted.every((word) => text.includes(word));
  }
  const shown = rows.filter((row) => !row.hidden).length;
  one("#count").value = `${shown} of ${rows.length} models`;
}

for (const heading of all("th", summary)) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  button.addEventListener("click", () => sortBy(heading));
  heading.append(button);
}
one("#filters").addEventListener("input", filter);

// Marking a ship. A dot's title is "SHIP: value".

const chooser = one("#ship");
const shipOf = (dot) => dot.textContent.slice(0, dot.textContent.lastIndexOf(": "));

function ringAround(dot) {
  const ring = dot.cloneNode(true);
  ring.setAttribute("class", "ring");
  ring.setAttribute("r", 7);
  return ring;
}

function readingOf(dot) {
  const plot = dot.ownerSVGElement;
  const reading = document.createElementNS(plot.namespaceURI, "text");
  reading.textContent = dot.textContent.slice(shipOf(dot).length + 2);
  const [x, y] = [dot.cx.baseVal.value, dot.cy.baseVal.value];
  const half = 3.1 * reading.textContent.length;
  reading.setAttribute("class", "reading");
  reading.setAttribute("text-anchor", "middle");
  reading.setAttribute("x", Math.min(Math.max(x, half + 50), plot.viewBox.baseVal.width - half));
  reading.setAttribute("y", y < 45 ? y + 21 : y - 12);
  return reading;
}

function mark() {
  for (const old of all(".ring, .reading")) old.remove();
  const plots = new Map();
  for (const dot of all(".ships circle")) {
    if (shipOf(dot) !== chooser.value) continue;
    dot.ownerSVGElement.append(ringAround(dot));
    plots.set(dot.ownerSVGElement, dot);
  }
  for (const [plot, dot] of plots) plot.append(readingOf(dot));
  for (const cell of all(".influence td:first-child")) {
    cell.parentNode.classList.toggle("marked", cell.textContent === chooser.value);
  }
  one("#marked").value = chooser.value && `in ${plots.size} plots`;
}

const ships = new Set(all(".ships circle").map(shipOf));
for (const ship of [...ships].sort(alphabet.compare)) chooser.add(new Option(ship, ship));
chooser.addEventListener("change", mark);
document.addEventListener("click", ({ target }) => {
  if (!target.matches(".ships circle, .ring, .influence td:first-child")) return;
  const ship = target.matches("td") ? target.textContent : shipOf(target);
  chooser.value = ships.has(ship) && ship !== chooser.value ? ship : "";
  mark();
});

// The first screen's plots are copies of the back-test's.

for (const row of all("#scorecard [data-measure]")) {
  row.addEventListener("click", (event) => {
    event.preventDefault();
    one("#scorecard .chosen").classList.remove("chosen");
    row.classList.add("chosen");
    one("#shown").replaceChildren(one(`#backtest-${row.dataset.measure} .parity`).cloneNode(true));
    mark();
  });
}

document.body.classList.add("has-script");
filter();
