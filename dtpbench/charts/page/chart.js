const scene = JSON.parse(document.getElementById("data").textContent);
const { colours, words } = scene;
const [chart, search, slack] = ["chart", "search", "slack"].map(id => document.getElementById(id));
const MOST_TABLE_ROWS = 300, MOST_WHISKERS_AT_FIRST = 20;
const MARGIN = { t: 28, b: 46, r: 24 };
const whole = () => ({ x: [...scene.range], y: [scene.height - 0.5, -0.5] });
let view = whole();

// Plotly reads tags and entities in every text.
const plain = text => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const folded = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const shortened = text => text.length > 48 ? `${text.slice(0, 16)}…${text.slice(-31)}` : text;
const rowLines = label => String(label).split("\n").map(shortened);
const leftMargin = 16 + scene.rows.reduce((most, [, label]) => Math.max(most, ...rowLines(label).map(line => 1.12 * widthOf(line))), 0);
const hasLongNames = scene.boxes.length > 20 && scene.boxes.some(box => box.label.length > 12);
const plotHeight = Math.min(Math.max(innerHeight - 230, 420, 13 * Math.min(scene.rows.length, 120)), scene.height * (hasLongNames ? 190 : 56));
const names = new Set(scene.boxes.map(box => box.details[0]));
for (const box of scene.boxes) box.text = folded(box.details.join("\n"));

function found() {
  const terms = folded(search.value).split(/\s+/).filter(Boolean);
  return new Set(scene.boxes.filter(box => terms.every(term => box.text.includes(term))).map(box => box.details[0]));
}

const hover = boxes => ({
  hoverinfo: "text",
  hovertext: boxes.map(({ details: [name, ...rest] }) => [`<b>${plain(name)}</b>`, ...rest.flatMap(line => wrapped(line, 420)).map(plain)].join("<br>")),
});
const isMarked = box => box.is_broken || box.is_critical;
const edgeOf = box => box.is_broken ? colours.broken : box.is_critical ? colours.critical : colours.edge;
const lines = (segments, line) => ({
  mode: "lines", line, hoverinfo: "skip",
  x: segments.flatMap(([from, to]) => [from, to, null]),
  y: segments.flatMap(([, , y]) => [y, y, null]),
});

function barsOf(boxes, shown) {
  const isDense = boxes.length > 400;
  return {
    type: "bar", orientation: "h", name: "bars", ...hover(boxes),
    base: boxes.map(box => box.start), x: boxes.map(box => box.end - box.start),
    y: boxes.map(box => box.y), width: boxes.map(box => box.height),
    marker: {
      color: boxes.map(box => box.colour),
      opacity: boxes.map(box => shown.has(box.details[0]) ? 1 : 0.15),
      line: { color: boxes.map(edgeOf), width: boxes.map(box => (isMarked(box) ? 2.4 : 0.7) * (isDense ? 0.45 : 1)) },
    },
  };
}

function traces(boxes, shown) {
  const points = boxes.filter(box => box.end === null);
  const bars = boxes.filter(box => box.end !== null).sort((a, b) => isMarked(a) - isMarked(b));
  const whiskers = slack.checked ? scene.whiskers : [];
  const reach = whiskers.map(each => [each.start ?? scene.ends[0], each.end ?? scene.ends[1], each.y]);
  return [
    {
      type: "bar", orientation: "h", hoverinfo: "skip",
      base: scene.closed.map(band => band.start), x: scene.closed.map(band => band.end - band.start),
      y: scene.closed.map(band => (band.top + band.bottom) / 2), width: scene.closed.map(band => band.bottom - band.top),
      marker: { color: colours.closed, line: { width: 0 } },
    },
    barsOf(bars, shown),
    lines(scene.dividers.map(y => [...scene.range, y]), { color: "#d5d9de", width: 1 }),
    lines(scene.loads.map(load => [...scene.range, load.top]), { color: colours.edge, width: 1, dash: "dash" }),
    ...scene.loads.map(load => ({
      mode: "lines", fill: "toself", fillcolor: `${colours.load}bb`, line: { shape: "hv", width: 0 },
      x: [load.times[0], ...load.times], y: [load.bottom, ...load.ys], hoveron: "points", hoverinfo: "text",
      hovertext: [0, ...load.levels].map(level => `${level} of ${load.capacity} in use`),
    })),
    lines(reach, { color: colours.whisker, width: 1.3 }),
    {
      mode: "markers", hoverinfo: "skip", x: reach.flatMap(each => each.slice(0, 2)), y: reach.flatMap(([, , y]) => [y, y]),
      marker: {
        color: colours.whisker, size: 6, line: { color: colours.whisker, width: 1.3 },
        symbol: whiskers.flatMap(each => [each.start === null ? "triangle-left" : "line-ns", each.end === null ? "triangle-right" : "line-ns"]),
      },
    },
    {
      mode: "markers", x: points.map(box => box.start), y: points.map(box => box.y), ...hover(points),
      marker: {
        symbol: "diamond", size: 10, color: points.map(box => box.is_broken ? colours.broken : box.colour),
        opacity: points.map(box => shown.has(box.details[0]) ? 1 : 0.15),
      },
    },
  ];
}

// A second set of bars, unseen, for each way of writing: Plotly turns all of a trace's texts alike.
function labelTraces(boxes, shown, width) {
  const across = width / (view.x[1] - view.x[0]), down = plotHeight / (view.y[0] - view.y[1]);
  const labels = boxes.filter(box => box.label && box.end !== null && shown.has(box.details[0])).flatMap(box => {
    const start = Math.max(box.start, view.x[0]), end = Math.min(box.end, view.x[1]);
    const label = fitted(box.label, across * (end - start), down * box.height);
    return label ? [{ ...label, start, end, box }] : [];
  });
  return [false, true].map(upright => {
    const own = labels.filter(label => label.upright === upright);
    return {
      type: "bar", orientation: "h", hoverinfo: "skip", marker: { color: "rgba(0,0,0,0)", line: { width: 0 } },
      base: own.map(label => label.start), x: own.map(label => label.end - label.start),
      y: own.map(label => label.box.y), width: own.map(label => label.box.height),
      text: own.map(label => label.lines.map(plain).join("<br>")), textangle: upright ? -90 : 0,
      textposition: "inside", insidetextanchor: "middle", constraintext: "none", textfont: { size: FONT, color: "#111" },
    };
  });
}

function timeTicks(width) {
  const levels = scene.ticks.map(level => level.filter(([x]) => view.x[0] <= x && x <= view.x[1]));
  const ticks = levels.findLast(level => level.length <= width / 60);
  return ticks && {
    tickvals: ticks.map(([x]) => x), tickangle: 0,
    ticktext: ticks.map(([, label, context], at) => context && context !== ticks[at - 1]?.[2] ? `${label}<br>${context}` : label),
  };
}

function redraw() {
  const shown = found(), width = chart.clientWidth - leftMargin - MARGIN.r;
  const inRows = y => view.y[1] - 1 <= y && y <= view.y[0] + 1;
  const boxes = scene.boxes.filter(box => inRows(box.y) && box.start <= view.x[1] && view.x[0] <= (box.end ?? box.start));
  const visible = scene.rows.filter(([y]) => inRows(y));
  const rows = visible.filter((_, at) => at % Math.ceil(12 * visible.length / plotHeight) === 0);
  document.getElementById("count").textContent = search.value.trim() && `${shown.size} of ${names.size}`;
  return Plotly.react(chart, [...traces(boxes, shown), ...labelTraces(boxes, shown, width)], {
    width: chart.clientWidth, height: plotHeight + MARGIN.t + MARGIN.b, margin: { ...MARGIN, l: leftMargin },
    font: { family: FAMILY, size: 12 }, barmode: "overlay", showlegend: false, hovermode: "closest",
    hoverlabel: { bgcolor: "white", bordercolor: colours.edge, font: { color: "#111" }, align: "left" },
    xaxis: { type: "linear", range: [...view.x], zeroline: false, gridcolor: "#eceef1", ...timeTicks(width) },
    yaxis: {
      type: "linear", range: [...view.y], zeroline: false, showgrid: false,
      tickvals: rows.map(([y]) => y), ticktext: rows.map(([, label]) => rowLines(label).map(plain).join("<br>")),
    },
    shapes: scene.limits.map(x => ({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: colours.broken, width: 1.3, dash: "dash" } })),
  }, { displaylogo: false, doubleClick: false, showTips: false, modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "toImage"]] });
}

function show(next) {
  view = next;
  redraw();
}

function zoomTo(name) {
  const box = scene.boxes.find(each => each.details[0] === name);
  if (!box) return;
  const end = box.end ?? box.start, around = 3 * (end - box.start) || (scene.range[1] - scene.range[0]) / 20;
  show({ ...whole(), x: [Math.max(scene.range[0], box.start - around), Math.min(scene.range[1], end + around)] });
  chart.scrollIntoView({ block: "nearest" });
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function fillTable() {
  const [header, ...rows] = scene.table, shown = found();
  if (!header) return;
  const kept = rows.filter(([name]) => !search.value.trim() || shown.has(name));
  document.querySelector("thead").replaceChildren(element("tr", ...header.map(text => element("th", text))));
  document.querySelector("tbody").replaceChildren(...kept.slice(0, MOST_TABLE_ROWS).map(row =>
    Object.assign(element("tr", ...row.map(text => element("td", text))), { onclick: () => zoomTo(row[0]) })));
  const hidden = kept.length - MOST_TABLE_ROWS;
  document.getElementById("more").textContent = hidden > 0 ? `${hidden} more; search to find them` : "";
}

function fillKey() {
  const entries = scene.key.map(([label, colour]) => [label, colour, `1px solid ${colours.edge}`]);
  if (scene.boxes.some(box => box.is_critical)) entries.push(["critical chain", "white", `2px solid ${colours.critical}`]);
  if (words.broken) entries.push([words.broken, "white", `2px solid ${colours.broken}`]);
  if (scene.closed.length) entries.push([words.closed, colours.closed, "none"]);
  for (const [label, background, border] of entries) {
    const swatch = element("i");
    Object.assign(swatch.style, { background, border });
    document.getElementById("key").append(element("li", swatch, label));
  }
}

slack.checked = scene.whiskers.length <= MOST_WHISKERS_AT_FIRST;
slack.parentElement.hidden = !scene.whiskers.length;
fillKey();
fillTable();
if (scene.boxes.length) {
  redraw().then(() => {
    // Names and ticks are fitted again to what is in view.
    chart.on("plotly_relayout", () => show({ x: [...chart.layout.xaxis.range], y: [...chart.layout.yaxis.range] }));
  });
  chart.ondblclick = document.getElementById("reset").onclick = () => show(whole());
  slack.onchange = onresize = redraw;
  search.oninput = () => { fillTable(); redraw(); };
  search.onkeydown = event => event.key === "Enter" && zoomTo([...found()][0]);
} else {
  document.querySelector(".controls").remove();
}
