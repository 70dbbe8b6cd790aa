// Draws a chart with plotly.js, and keeps every time axis on the same hours.

const hues = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const dashes = /** @type {const} */ (["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"]);
const hatches = /** @type {const} */ (["", "/", ".", "\\", "x", "-"]);
const symbols = ["circle", "diamond", "square", "triangle-up", "cross", "x"];
const typedHours = timeInputs(range => showHours(range, true));
let shownHours = horizon;

/** Plotly reads tags in its strings. @param {string} text */
const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** The end stays, since that is where the units of a plant differ. @param {string} text @param {number} most */
const clipped = (text, most) => (text.length > most ? `${text.slice(0, most - 5)}…${text.slice(-4)}` : text);

/** @param {number[]} range @param {boolean} isTyped What is being typed must not be overwritten. */
function showHours(range, isTyped = false) {
  shownHours = range;
  for (const plot of every(".timed.js-plotly-plot")) {
    const ticks = timeTicks(range, axisWidth(plot));
    Plotly.relayout(plot, /** @type {Partial<Plotly.Layout>} */ ({ "xaxis.range": [range[0], range[1]], "xaxis.tickvals": ticks.tickvals, "xaxis.ticktext": ticks.ticktext }));
  }

  if (!isTyped) typedHours.show(range);
}

/** Strips give part of their width to their names and their scale. @param {HTMLElement} plot */
const axisWidth = plot => plot.clientWidth - (plot.matches(".strips") ? (isNarrow ? 60 : 150) : 0);

/** @param {Trace} trace @param {number} n Its position in the chart. */
const colourOf = (trace, n) => trace.colour ?? (trace.mark === "Limit" ? "#59636e" : hues[trace.mark === "Fan" ? 0 : n % hues.length]);

/** Traces of one kind take turns at its dashes, hatches or symbols. @param {Trace} trace */
const kind = trace => (trace.mark === "Line" ? "Step" : trace.mark);

/** @param {Trace} trace @param {number} k Its position among the traces of its kind. @param {string} color @returns {Plotted} */
function plotted(trace, k, color) {
  // A period's value holds until its end, so the last one is repeated there.
  const byPeriod = !trace.x && trace.y.length < page.hours.length;
  const shape = byPeriod || trace.mark === "Step" ? "hv" : "linear";
  const y = byPeriod ? [...trace.y, ...trace.y.slice(-1)] : trace.y;

  /** @type {Plotted} */
  const common = { name: plain(clipped(trace.name, 40)), x: trace.x ?? page.hours, y, mode: "lines", hovertemplate: "%{y:,.7~r}" };
  switch (trace.mark) {
    case "Stack":
      return { ...common, ...hatched(color, hatches[k % hatches.length]), stackgroup: "above", line: { shape, width: 0.5, color: "#fff" } };
    case "Below":
      return { ...common, ...hatched(color, k ? "|" : "+"), stackgroup: "below", y: y.map(value => value && -value), line: { shape, width: 0.5, color: "#fff" } };
    case "Limit":
      return { ...common, line: { shape, color, width: 1.3, dash: dashes[1 + (k % 5)] } };
    case "Points":
      return { ...common, mode: "markers", cliponaxis: false, text: trace.labels?.map(plain), hovertemplate: `${trace.labels ? "%{text}<br>" : ""}%{x:,.6~r}, %{y:,.6~r}<extra></extra>`,
        marker: { color, size: 9, symbol: symbols[k % symbols.length], line: { color: "#fff", width: 1 } } };
    case "Zone":
      return { ...common, fill: "toself", fillcolor: `${color}40`, line: { width: 0, color }, hovertemplate: undefined, hoverinfo: "name" };
    case "Fan":
      return { ...common, showlegend: false, line: { shape, width: 0, color }, fill: k ? "tonexty" : "none", fillcolor: color + (k === 2 ? "60" : "28") };
    default:
      return { ...common, line: { shape, color, width: 2.2, dash: dashes[k % dashes.length] } };
  }
}

/** @param {Chart} chart @param {HTMLElement} plot @returns {Partial<Plotly.Layout>} */
function layout({ strips, traces, xTitle, yTitle }, plot) {
  const hasStates = strips?.some(strip => strip.states) ?? false;

  // Plotly would centre a flat line between two meaningless neighbours, such as 99% and 101%.
  const values = traces.flatMap(trace => trace.y).filter(value => value !== null);
  const isFlat = values.every(value => Math.abs(value - values[0]) <= 1e-7 * Math.abs(value));

  const axis = /** @type {const} */ ({ gridcolor: "#e6e9ed", zerolinecolor: "#c5cbd3", automargin: true, ticklabelstandoff: 4, exponentformat: "none", separatethousands: true });
  return {
    // On a narrow screen the legend takes a line for each series.
    height: strips ? Math.max(180, 70 + 18 * strips.length) + (hasStates ? (isNarrow ? 60 : 24) : 0) : isNarrow ? 270 + 20 * traces.length : 320,
    margin: { l: 64, r: page.clock && !xTitle ? 36 : 12, t: 8, b: 44 },
    font: { family: "system-ui, sans-serif", size: 12, color: "#1b2430" },
    showlegend: !strips || hasStates,
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal" },
    hovermode: xTitle ? (traces.some(trace => trace.mark === "Points") ? "closest" : "x unified") : false,
    hoverlabel: { namelength: -1 },
    shapes: xTitle ? [] : shifts.slice(1).map(({ hour }) => ({ type: "line", x0: hour, x1: hour, yref: "paper", y0: 0, y1: 1, line: { color: "#1b2430", width: 1, dash: "dot" } })),

    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    xaxis: { ...axis, title: { text: xTitle ?? timeTitle, standoff: 8 }, ...(xTitle ? {} : { range: [...shownHours], tickangle: 0, ...timeTicks(shownHours, axisWidth(plot)) }) },
    yaxis: strips
      ? { ...axis, fixedrange: true, range: [strips.length - 0.5, -0.5], showgrid: false, zeroline: false,
          tickvals: [...strips.keys()], ticktext: strips.map(strip => plain(clipped(strip.name, isNarrow ? 14 : 28))) }
      : { ...axis, title: { text: yTitle, standoff: 8 }, fixedrange: !xTitle, rangemode: !isFlat ? "normal" : values[0] ? "tozero" : "nonnegative" },
  };
}

/** Adds a chart, and returns what draws it once its neighbours have settled its width. @param {Chart} chart @param {Element} parent */
function addChart(chart, parent) {
  const plot = element("div", { class: `plot${chart.xTitle ? "" : " timed"}${chart.strips ? " strips" : ""}`, role: "img", "aria-label": `${chart.title}. Its values follow.` });
  const values = element("details", {}, element("summary", {}, "Values"));
  values.addEventListener("toggle", () => values.append(valueTable(chart)), { once: true });
  parent.append(element("figure", {}, element("figcaption", {}, chart.title), plot, values));

  return async () => {
    const colours = chart.traces.map(colourOf);
    const traces = chart.traces.map((trace, n) => plotted(trace, chart.traces.slice(0, n).filter(other => kind(other) === kind(trace)).length, colours[n]));
    const ground = chart.strips ? plottedStrips(chart.strips, chart.yTitle) : chart.field ? plottedField(chart.field) : [];
    const drawn = await Plotly.newPlot(plot, [...ground, ...traces], layout(chart, plot), { displayModeBar: false, responsive: true, showTips: false, doubleClick: chart.xTitle ? "autosize" : false });
    if (chart.xTitle) return;
    followPointer(plot, chart, colours);
    drawn.on("plotly_relayout", change => "xaxis.range[0]" in change && showHours([Number(change["xaxis.range[0]"]), Number(change["xaxis.range[1]"])]));
    drawn.on("plotly_doubleclick", () => showHours(horizon));
  };
}
