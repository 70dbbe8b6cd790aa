// Draws a chart with plotly.js, and keeps every time axis on the same hours.

const hues = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const dashes = ["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"];
const hatches = ["", "/", ".", "\\", "x", "-"];
const symbols = ["circle", "diamond", "square", "triangle-up", "cross", "x"];
const horizon = [0, page.hours.at(-1)];
let shownHours = horizon;

/** Plotly reads tags in its strings. @param {string} text */
const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** @param {string} text @param {number} most */
const clipped = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** @param {number[]} range */
function showHours(range) {
  shownHours = range;
  for (const plot of document.querySelectorAll(".timed.js-plotly-plot")) Plotly.relayout(plot, { "xaxis.range": [...range] });
  document.querySelectorAll("nav input").forEach((input, end) => (input.value = String(+range[end].toFixed(2))));
}

/** @param {Trace} trace @param {number} k Its position among the traces with its mark. @param {number} n Its position in the chart. */
function plotted(trace, k, n) {
  const color = trace.colour ?? (trace.mark === "Limit" ? "#59636e" : hues[n % hues.length]);

  // A period's value holds until its end, so the last one is repeated there.
  const byPeriod = !trace.x && trace.y.length < page.hours.length;
  const shape = byPeriod || trace.mark === "Step" ? "hv" : "linear";
  const common = {
    name: plain(clipped(trace.name, 40)), x: trace.x ?? page.hours, y: byPeriod ? [...trace.y, trace.y.at(-1)] : trace.y,
    mode: "lines", hovertemplate: "%{y:,.7~r}",
  };
  switch (trace.mark) {
    case "Stack":
      return { ...common, stackgroup: "all", line: { shape, width: 0.5, color: "#fff" }, fillcolor: color,
        fillpattern: { shape: hatches[k % hatches.length], bgcolor: color, fgcolor: "#fff", fgopacity: 0.45, size: 7, solidity: 0.12 } };
    case "Limit":
      return { ...common, line: { shape, color, width: 1.3, dash: dashes[1 + (k % 5)] } };
    case "Points":
      return { ...common, mode: "markers", cliponaxis: false, text: trace.labels?.map(plain), hovertemplate: `${trace.labels ? "%{text}<br>" : ""}%{x:,.6~r}, %{y:,.6~r}<extra></extra>`,
        marker: { color, size: 9, symbol: symbols[k % symbols.length], line: { color: "#fff", width: 1 } } };
    case "Zone":
      return { ...common, fill: "toself", fillcolor: `${color}40`, line: { width: 0, color }, hovertemplate: undefined, hoverinfo: "name" };
    case "Fan":
      return { ...common, showlegend: false, line: { shape, width: 0, color: hues[0] }, fill: k ? "tonexty" : "none", fillcolor: hues[0] + (k === 2 ? "60" : "28") };
    default:
      return { ...common, line: { shape, color, width: 2.2, dash: dashes[k % dashes.length] } };
  }
}

/** @param {Field} field */
function plottedField(field) {
  const colorbar = { title: { text: field.title, side: "right" }, thickness: 10, outlinewidth: 0 };
  return field.rows
    ? { type: "heatmap", x: page.hours, z: field.z, ygap: 2, zmin: 0, zmax: field.z.flat().reduce((a, b) => Math.max(a, b), 1), colorbar, hoverongaps: false,
        colorscale: [[0, "#b9dcf2"], [1, "#06395c"]], text: field.z.map((row, r) => row.map(() => plain(field.rows[r]))), hovertemplate: `%{text}: %{z:,.6~r} ${field.title}<extra></extra>` }
    : { type: "contour", x: field.x, y: field.y, z: field.z, colorbar, colorscale: [[0, "#fff"], [1, "#8ccbf0"]], line: { color: "#6f93ab" }, contours: { showlabels: true, labelfont: { color: "#1b2430", size: 10 } }, hoverinfo: "skip" };
}

/** @param {Chart} chart @param {number} width */
function layout(chart, width) {
  const rows = chart.field?.rows;
  const axis = { gridcolor: "#e6e9ed", zerolinecolor: "#c5cbd3", automargin: true, ticklabelstandoff: 4, exponentformat: "none", separatethousands: true };

  // Ticks divide a day.
  const hourTicks = horizon[1] >= 12 ? { tickmode: "linear", dtick: [1, 2, 3, 6, 12, 24, 48, 168].find(step => horizon[1] / step <= width / 70) ?? 720 } : {};
  return {
    // On a narrow screen the legend takes a line for each series.
    height: rows ? Math.max(170, 70 + 18 * rows.length) : width < 400 ? 270 + 20 * chart.traces.length : 320,
    margin: { l: 64, r: 12, t: 8, b: 44 },
    font: { family: "system-ui, sans-serif", size: 12, color: "#1b2430" },
    showlegend: !rows,
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal" },
    hovermode: rows || chart.traces.some(trace => trace.mark === "Points") ? "closest" : "x unified",
    hoverlabel: { namelength: -1 },

    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    xaxis: { ...axis, title: { text: chart.xTitle ?? "Hours from the start", standoff: 8 }, ...(chart.xTitle ? {} : { range: [...shownHours], ...hourTicks }) },
    yaxis: rows
      ? { automargin: true, fixedrange: true, range: [rows.length - 0.5, -0.5], showgrid: false, zeroline: false, tickvals: [...rows.keys()], ticktext: rows.map(row => plain(clipped(row, width < 500 ? 14 : 28))) }
      : { ...axis, title: { text: chart.yTitle, standoff: 8 }, fixedrange: !chart.xTitle },
  };
}

/** The plotted numbers, for the keyboard and for screen readers. @param {Chart} chart */
function valueTable(chart) {
  const series = chart.field?.rows?.map((name, r) => ({ name, y: chart.field.z[r] })) ?? chart.traces.filter(trace => trace.mark !== "Zone");
  const [head, rows] = chart.xTitle
    ? [["Series", chart.xTitle, chart.yTitle], series.flatMap(trace => trace.y.map((y, i) => [trace.labels?.[i] ?? trace.name, figure(trace.x[i]), figure(y)]))]
    : [["Hours", ...series.map(trace => trace.name)], page.hours.slice(1).map((end, t) =>
        [`${figure(page.hours[t])}–${figure(end)}`, ...series.map(trace => figure(trace.y.at(t + 1 - page.hours.length)))])];
  const table = element("table", {}, element("tr", {}, ...head.map(cell => element("th", { scope: "col" }, cell))));
  for (const row of tableRows(rows)) table.append(row);
  return element("div", { class: "scroll", tabindex: 0 }, table);
}

/** @param {Chart} chart @param {Element} parent */
function draw(chart, parent) {
  const plot = element("div", { class: chart.xTitle ? "plot" : "plot timed", role: "img", "aria-label": `${chart.title}. Its values follow.` });
  const values = element("details", {}, element("summary", {}, "Values"));
  values.addEventListener("toggle", () => values.append(valueTable(chart)), { once: true });
  parent.append(element("figure", {}, element("figcaption", {}, chart.title), plot, values));

  // Drawn later, once its neighbours have settled its width.
  return async () => {
    const traces = chart.traces.map((trace, n) => plotted(trace, chart.traces.slice(0, n).filter(other => other.mark === trace.mark).length, n));
    await Plotly.newPlot(plot, chart.field ? [plottedField(chart.field), ...traces] : traces, layout(chart, plot.clientWidth), { displayModeBar: false, responsive: true, showTips: false, doubleClick: chart.xTitle ? "autosize" : false });
    if (chart.xTitle) return;
    plot.on("plotly_relayout", change => "xaxis.range[0]" in change && showHours([change["xaxis.range[0]"], change["xaxis.range[1]"]]));
    plot.on("plotly_doubleclick", () => showHours(horizon));
  };
}
