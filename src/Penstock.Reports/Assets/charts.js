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

/** @param {Trace} trace @param {number} k Its position among the traces of its kind. @param {string} color @param {boolean} isClipped Whether it lies beyond its axis. @returns {Plotted} */
function plotted(trace, k, color, isClipped) {
  // A period's value holds until its end, so the last one is repeated there.
  const byPeriod = !trace.x && trace.y.length < page.hours.length;
  const shape = byPeriod || trace.mark === "Step" ? "hv" : "linear";
  const y = byPeriod ? [...trace.y, ...trace.y.slice(-1)] : trace.y;

  const isPlain = isDense && !trace.x;
  const edge = /** @type {const} */ ({ shape, width: isPlain ? 0 : 0.5, color: "#fff" });

  /** @type {Plotted} */
  const common = { name: plain(clipped(trace.name, 40)), x: trace.x ?? page.hours, y, yaxis: trace.isRight ? "y2" : "y", mode: "lines", hovertemplate: "%{y:,.7~r}" };
  switch (trace.mark) {
    case "Stack":
      return { ...common, ...hatched(color, isPlain ? "" : hatches[k % hatches.length]), stackgroup: "above", line: edge };
    case "Below":
      return { ...common, ...hatched(color, isPlain ? "" : k ? "|" : "+"), stackgroup: "below", y: y.map(value => value && -value), line: edge };
    case "Limit":
      return { ...common, line: { shape, color, width: 1.3, dash: dashes[1 + (k % 5)] } };
    case "Points":
      return { ...common, mode: "markers", cliponaxis: isClipped, text: trace.labels?.map(plain), hovertemplate: `${trace.labels ? "%{text}<br>" : ""}%{x:,.6~r}, %{y:,.6~r}<extra></extra>`,
        marker: { color, size: 9, symbol: symbols[k % symbols.length], line: { color: "#fff", width: 1 } } };
    case "Zone":
      return { ...common, fill: "toself", fillcolor: `${color}40`, line: { width: 0, color }, hovertemplate: undefined, hoverinfo: "name" };
    case "Fan":
      return { ...common, showlegend: false, line: { shape, width: 0, color }, fill: k ? "tonexty" : "none", fillcolor: color + (k === 2 ? "60" : "28") };
    default:
      return { ...common, line: { shape, color, width: isPlain && byPeriod ? 1.3 : 2.2, dash: dashes[isPlain && byPeriod ? 0 : k % dashes.length] } };
  }
}

/** In a chart that is fitted to its lines, limits are named where they lie, not in the legend. @param {Chart} chart @param {Trace} trace */
const isNamedInPlace = (chart, trace) => Boolean(chart.range) && !chart.rightTitle && ["Limit", "Points"].includes(trace.mark);

/** The position of a trace's first value within the y axis, or -1. @param {Chart} chart @param {Trace} trace */
const firstInView = ({ range: [low, high] = [-Infinity, Infinity] }, trace) => trace.y.findIndex(y => y !== null && y >= low && y <= high);

/** Callouts, the names of limits, and on a narrow screen the units of the y axes. @param {Chart} chart @returns {Partial<Plotly.Annotations>[]} */
function annotations(chart) {
  const [low, high] = chart.range ?? [0, 0];
  const small = { showarrow: false, font: { size: 11, color: "#535d69" } };

  /** @type {Partial<Plotly.Annotations>[]} */
  const words = chart.callouts?.map(({ x, y, text }) => ({ x, y, text: plain(clipped(text, 28)), ax: x < horizon[1] / 2 ? 40 : -40, ay: -18, arrowhead: 0, arrowwidth: 1, bgcolor: "#ffffffd9" })) ?? [];
  for (const trace of chart.traces.filter(trace => isNamedInPlace(chart, trace) && firstInView(chart, trace) >= 0)) {
    const at = firstInView(chart, trace);
    const y = trace.y[at] ?? 0;
    const isAbove = trace.x ? y < low + 0.15 * (high - low) : y > (low + high) / 2;
    words.push({ ...small, x: (trace.x ?? page.hours)[at], y, text: plain(trace.name), xanchor: trace.x ? "right" : "left", yanchor: isAbove ? "bottom" : "top", yshift: trace.x ? (isAbove ? 4 : -4) : 0 });
  }

  if (!isNarrow || chart.strips) return words;
  [chart.yTitle, chart.rightTitle].forEach((text, side) =>
    text && words.push({ ...small, text: plain(text), xref: "paper", yref: "paper", x: side, y: 1, xanchor: side ? "right" : "left", yanchor: "bottom", xshift: side ? 30 : -30, yshift: 4 }));
  return words;
}

/** @param {Chart} chart @param {HTMLElement} plot @returns {Partial<Plotly.Layout>} */
function layout(chart, plot) {
  const { strips, traces, xTitle, yTitle, range, rightTitle, rightRange } = chart;
  const listed = traces.filter(trace => !isNamedInPlace(chart, trace));
  const hasLegend = !range || listed.length > 1;

  /** @param {string} text */
  const sideTitle = text => ({ text: isNarrow ? "" : text, standoff: 8 });
  const hasStates = strips?.some(strip => strip.states) ?? false;

  // Plotly would centre a flat line between two meaningless neighbours, such as 99% and 101%.
  const values = traces.flatMap(trace => trace.y).filter(value => value !== null);
  const isFlat = values.every(value => Math.abs(value - values[0]) <= 1e-7 * Math.abs(value));

  const axis = /** @type {const} */ ({ gridcolor: "#e6e9ed", zerolinecolor: "#c5cbd3", automargin: true, ticklabelstandoff: 4, exponentformat: "none", separatethousands: true });
  return {
    // On a narrow screen the legend takes a line for every two series, and goes below, so that the chart comes first.
    height: strips ? Math.max(180, 70 + 18 * strips.length) + (hasStates ? (isNarrow ? 60 : 24) : 0) : !hasLegend ? 280 : isNarrow ? 290 + 10 * listed.length : 320,
    margin: { l: isNarrow ? 36 : 64, r: page.clock && !xTitle ? 36 : 12, t: isNarrow && !strips ? 24 : 12, b: 44 },
    font: { family: "system-ui, sans-serif", size: 12, color: "#1b2430" },
    showlegend: strips ? hasStates : hasLegend,
    legend: { orientation: "h", x: 0, yanchor: "bottom", traceorder: "normal", ...(isNarrow ? { xref: "container", yref: "container", y: 0 } : { y: 1.01 }) },
    annotations: annotations(chart),
    hovermode: xTitle ? (traces.some(trace => trace.mark === "Points") ? "closest" : "x unified") : false,
    hoverlabel: { namelength: -1 },
    shapes: xTitle ? [] : shifts.slice(1).map(({ hour }) => ({ type: "line", x0: hour, x1: hour, yref: "paper", y0: 0, y1: 1, line: { color: "#1b2430", width: 1, dash: "dot" } })),

    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    xaxis: { ...axis, title: { text: xTitle ?? timeTitle, standoff: 8 }, ...(xTitle ? {} : { range: [...shownHours], tickangle: 0, ...timeTicks(shownHours, axisWidth(plot)) }) },
    yaxis: strips
      ? { ...axis, fixedrange: true, range: [strips.length - 0.5, -0.5], showgrid: false, zeroline: false,
          tickvals: [...strips.keys()], ticktext: strips.map(strip => plain(clipped(strip.name, isNarrow ? 14 : 28))) }
      : { ...axis, title: sideTitle(yTitle), fixedrange: !xTitle, rangemode: !isFlat ? "normal" : values[0] ? "tozero" : "nonnegative", ...(range && { range }) },
    ...(rightTitle && { yaxis2: { ...axis, title: sideTitle(rightTitle), overlaying: "y", side: "right", showgrid: false, zeroline: false, fixedrange: true, ...(rightRange && { range: rightRange }) } }),
  };
}

/** Adds a chart, and returns what draws it once its neighbours have settled its width. @param {Chart} chart @param {Element} parent */
function addChart(chart, parent) {
  for (const trace of chart.traces) trace.y = expanded(trace.y);
  for (const strip of chart.strips ?? []) strip.values = expanded(strip.values);
  const plot = element("div", { class: `plot${chart.xTitle ? "" : " timed"}${chart.strips ? " strips" : ""}`, role: "img", "aria-label": `${chart.title}. Its values follow.` });
  const values = element("details", {}, element("summary", {}, "Values"));
  values.addEventListener("toggle", () => values.append(valueTable(chart)), { once: true });
  const note = chart.note ? [element("small", {}, chart.note)] : [];
  parent.append(element("figure", { class: chart.isWide ? "wide" : "" }, element("figcaption", {}, chart.title), plot, ...note, values));

  return async () => {
    const colours = chart.traces.map(colourOf);
    const traces = chart.traces.map((trace, n) => {
      const earlier = chart.traces.slice(0, n).filter(other => kind(other) === kind(trace));
      return { ...plotted(trace, earlier.length, colours[n], firstInView(chart, trace) < 0), ...(isNamedInPlace(chart, trace) && { showlegend: false }) };
    });
    const ground = chart.strips ? plottedStrips(chart.strips, chart.yTitle) : chart.field ? plottedField(chart.field) : [];
    const drawn = await Plotly.newPlot(plot, [...ground, ...traces], layout(chart, plot), { displayModeBar: false, responsive: true, showTips: false, doubleClick: chart.xTitle ? "autosize" : false });
    if (chart.xTitle) return;
    followPointer(plot, chart, colours);
    drawn.on("plotly_relayout", change => "xaxis.range[0]" in change && showHours([Number(change["xaxis.range[0]"]), Number(change["xaxis.range[1]"])]));
    drawn.on("plotly_doubleclick", () => showHours(horizon));
  };
}
