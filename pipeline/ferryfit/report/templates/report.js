// Filtering and marking. Text only ever goes into the page as text.
const one = (selector) => document.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

const alphabet = new Intl.Collator("en", { numeric: true });

// The tables of equations.

const rows = all("[data-model]");

function filter() {
  const wanted = one("#words").value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const row of rows) {
    const names = all(".number, .predicts, .equation", row).map((cell) => cell.textContent);
    const words = [...names, row.dataset.words].join(" ").toLowerCase().split(/[\s·,()_]+/);
    const isBegun = (word) => /\D\D\D/.test(word) && words.some((own) => own.startsWith(word));
    row.hidden = !wanted.every((word) => words.includes(word) || isBegun(word));
  }
  for (const topic of all(".regressions tbody")) {
    topic.hidden = all("[data-model]", topic).every((row) => row.hidden);
  }
  const apart = all("#others-table [data-model]:not([hidden])").length;
  const shown = rows.filter((row) => !row.hidden).length - apart;
  one("#count").value = wanted.length ? `${shown} here, and ${apart} among the other models` : "";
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

// The curves without each design are in the page already, and hidden.
function showCurvesWithout(ship) {
  for (const curve of all("[data-without]")) {
    const isShown = JSON.parse(curve.dataset.without).includes(ship);
    curve.setAttribute("visibility", isShown ? "visible" : "hidden");
    if (!isShown) continue;
    const area = curve.parentNode;
    const caption = document.createElementNS(area.namespaceURI, "text");
    caption.textContent = `— refit without ${ship}`;
    caption.setAttribute("class", "reading");
    caption.setAttribute("x", area.x.baseVal.value + 6);
    caption.setAttribute("y", area.y.baseVal.value + 12);
    caption.style.fill = area.getAttribute("stroke");
    area.parentNode.append(caption);
  }
}

function mark() {
  for (const old of all(".ring, .reading")) old.remove();
  showCurvesWithout(chooser.value);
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

// The scorecard's plots are copies of the back-test's.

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
