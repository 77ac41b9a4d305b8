// The table of runs. Only one page of rows is in the document, so a large study stays quick.
"use strict";
const PAGE = 200;
const byId = (id) => document.getElementById(id);
const { columns, data: runs } = JSON.parse(byId("data").textContent);
const status = columns.indexOf("status");
const collator = new Intl.Collator(undefined, { numeric: true });
let shown = runs;
let first = 0;

function text(value) {
  if (typeof value !== "number" || Number.isInteger(value)) return String(value ?? "");
  return String(Number(value.toPrecision(4)));
}

function draw() {
  const body = byId("run-table").tBodies[0];
  body.replaceChildren();
  for (const run of shown.slice(first, first + PAGE)) {
    const row = body.insertRow();
    row.classList.toggle("unsolved", run[status] === "unknown");
    for (const value of run) {
      const cell = row.insertCell();
      cell.textContent = cell.title = text(value);
      cell.classList.toggle("number", typeof value === "number");
    }
  }
  const last = Math.min(first + PAGE, shown.length);
  byId("count").textContent = last ? `${first + 1} to ${last} of ${shown.length}` : "no runs match";
  byId("previous").disabled = first === 0;
  byId("next").disabled = last === shown.length;
}

function filter() {
  const words = byId("filter").value.toLowerCase().split(/\s+/).filter(Boolean);
  const holds = (run, word) =>
    // Otherwise "sat" would also find "unsat" and "tsat".
    word === "sat"
      ? run[status] === word
      : run.some((value) => typeof value === "string" && value.toLowerCase().includes(word));
  shown = runs.filter((run) => words.every((word) => holds(run, word)));
  first = 0;
  draw();
}

function sort(heading, column) {
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.children) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  runs.sort(({ [column]: a }, { [column]: b }) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b));
  });
  filter();
}

function turn(pages) {
  first += pages * PAGE;
  draw();
}

columns.forEach((name, column) => {
  const heading = document.createElement("th");
  heading.appendChild(document.createElement("button")).textContent = name;
  heading.onclick = () => sort(heading, column);
  byId("run-table").tHead.rows[0].append(heading);
});
byId("filter").oninput = filter;
byId("previous").onclick = () => turn(-1);
byId("next").onclick = () => turn(1);
draw();
