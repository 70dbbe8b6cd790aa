// The page's data, as Pages/Page.cs defines it, and the one way in which its text enters the document.

/**
 * @typedef {(number | null)[]} Numbers
 * @typedef {{name: string, mark: "Stack" | "Step" | "Line" | "Limit" | "Points" | "Zone" | "Fan", y: Numbers, x?: number[], colour?: string, labels?: string[]}} Trace
 * @typedef {{title: string, z: Numbers[], rows?: string[], x?: number[], y?: number[]}} Field
 * @typedef {{title: string, yTitle: string, xTitle?: string, traces: Trace[], field?: Field}} Chart
 * @typedef {{name: string, charts: Chart[], group?: string, river?: number}} View
 * @typedef {{id: string, title: string, note: string, views: View[], isHalf: boolean}} Section
 * @typedef {{label: string, figure: string, text: string, rows: string[][], isAlarm: boolean}} Card
 * @typedef {{name: string, stops: {name: string, lane: number, below?: number, note: string}[]}} River
 */

/** @type {{title: string, subtitle: string, hours: number[], cards: Card[], warnings: string[], sections: Section[], rivers: River[]}} */
const page = JSON.parse(document.getElementById("page").textContent);

/**
 * Strings among the children become text nodes, never markup.
 * @param {string} tag "svg:" before it makes an SVG element.
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function element(tag, attributes = {}, ...children) {
  const made = tag.startsWith("svg:") ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4)) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

const digits = new Intl.NumberFormat("en", { maximumSignificantDigits: 7, maximumFractionDigits: 2, roundingPriority: "morePrecision" });

/** @param {number | null | undefined} value */
const figure = value => (value == null ? "" : digits.format(value));

/** @param {string[][]} rows The first cell of each is its heading. */
const tableRows = rows => rows.map(([head, ...cells]) => element("tr", {}, element("th", { scope: "row" }, head), ...cells.map(cell => element("td", {}, cell))));
