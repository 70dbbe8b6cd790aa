// The plotted numbers as text: under the pointer, and in a table for the keyboard and for screen readers.

/** A series by the periods' edges gives its value at the period's end. @param {Trace} trace @param {number} t */
const periodValue = ({ y, labels }, t) => figure(y.at(t + 1 - page.hours.length)) + (labels ? ` at ${labels[t]}` : "");

/** @param {Strip} strip @param {number} t @param {string} unit */
const stripText = (strip, t, unit = "") => [strip.states?.[t], strip.values[t] === null ? "" : `${figure(strip.values[t])} ${unit}`.trim()].filter(Boolean).join(", ");

/** @param {Chart} chart */
function valueTable(chart) {
  const traces = chart.traces.filter(trace => trace.mark !== "Zone");
  const head = chart.xTitle ? ["Series", chart.xTitle, chart.yTitle] : [page.clock ? "Time" : "Hours", ...(chart.strips ?? traces).map(series => series.name)];
  const rows = chart.xTitle
    ? traces.flatMap(trace => trace.y.map((y, i) => [trace.labels?.[i] ?? trace.name, figure(trace.x?.[i]), figure(y)]))
    : page.hours.slice(1).map((_, t) => [periodText(t), ...(chart.strips?.map(strip => stripText(strip, t)) ?? traces.map(trace => periodValue(trace, t)))]);
  const table = element("table", {}, element("tr", {}, ...head.map(cell => element("th", { scope: "col" }, cell))));
  for (const row of tableRows(rows)) table.append(row);
  return element("div", { class: "scroll", tabindex: 0 }, table);
}

/**
 * Tells the values of the period under the pointer. Plotly would take the nearest edge, and so the next period for half of each.
 * @param {HTMLElement} plot @param {Chart} chart @param {string[]} colours Of the chart's traces.
 */
function followPointer(plot, chart, colours) {
  const [band, box] = [element("div", { class: "band" }), element("div", { class: "readout" })];
  const hide = () => [band, box].forEach(part => part.remove());

  /** @param {PointerEvent} pointer */
  function show({ clientX, clientY }) {
    const [area, frame, [from, to]] = [every(".nsewdrag", plot)[0].getBoundingClientRect(), plot.getBoundingClientRect(), shownHours];
    const [across, down] = [(clientX - area.left) / area.width, (clientY - area.top) / area.height];
    const t = page.hours.findLastIndex(edge => edge <= from + across * (to - from));
    if (Math.min(across, down, t) < 0 || Math.max(across, down) >= 1 || t === page.hours.length - 1) return hide();

    const strip = chart.strips?.[Math.floor(down * chart.strips.length)];
    const rows = strip ? tableRows([[strip.name, stripText(strip, t, chart.yTitle) || "off"]]) : chart.traces.flatMap((trace, n) => {
      const [row] = tableRows([[trace.name, periodValue(trace, t)]]);
      row.cells[0].prepend(element("i", { style: `background: ${colours[n]}` }));
      return row.cells[1].textContent ? [row] : [];
    });
    box.replaceChildren(element("b", {}, `Period ${t + 1}: ${periodText(t)}${page.clock ? "" : " h"}`), element("table", {}, ...rows));
    plot.append(band, box);
    const [left, right] = page.hours.slice(t, t + 2).map(edge => area.left - frame.left + area.width * Math.min(1, Math.max(0, (edge - from) / (to - from))));
    band.style.cssText = `left: ${left}px; width: ${right - left}px; top: ${area.top - frame.top}px; height: ${area.height}px`;
    box.style.left = `${Math.max(0, Math.min(frame.width - box.offsetWidth, clientX - frame.left + (across < 0.5 ? 16 : -16 - box.offsetWidth)))}px`;
    box.style.top = `${Math.max(0, clientY - frame.top - box.offsetHeight / 2)}px`;
  }

  plot.addEventListener("pointermove", show);
  plot.addEventListener("pointerdown", show);

  // A finger leaves as it lifts, and what it asked for must stay.
  plot.addEventListener("pointerleave", pointer => pointer.pointerType === "touch" || hide());
  plot.addEventListener("pointercancel", hide);
}
