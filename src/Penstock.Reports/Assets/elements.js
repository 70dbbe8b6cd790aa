// The page's data, as Pages/Page.cs defines it, and the one way in which its text enters the document.

/**
 * @typedef {(number | null)[]} Numbers
 * @typedef {{name: string, mark: "Stack" | "Below" | "Step" | "Line" | "Limit" | "Points" | "Zone" | "Fan", y: Numbers, x?: number[], colour?: string, labels?: string[], isRight: boolean}} Trace
 * @typedef {{title: string, x: number[], y: number[], z: number[][]}} Field
 * @typedef {{name: string, values: Numbers, states?: (string | null)[]}} Strip
 * @typedef {{x: number, y: number, text: string}} Callout
 * @typedef {{title: string, yTitle: string, xTitle?: string, traces: Trace[], field?: Field, strips?: Strip[], note?: string, isWide: boolean,
 *   range?: number[], rightTitle?: string, rightRange?: number[], callouts?: Callout[]}} Chart
 * @typedef {{title: string, head: string[], rows: string[][], total?: string[]}} Table
 * @typedef {{name: string, charts: Chart[], tables: Table[], group?: string, river?: number}} View
 * @typedef {{id: string, title: string, note: string, views: View[], isHalf: boolean, ranking?: Table, firstView: number}} Section
 * @typedef {{label: string, figure: string, text: string, rows: string[][], isAlarm: boolean}} Card
 * @typedef {{name: string, stops: {name: string, lane: number, below?: number, note: string}[]}} River
 * @typedef {{hour: number, offsetMinutes: number}} Shift
 * @typedef {{startMs: number, zone: string, shifts: Shift[]}} WallClock
 */

/** @type {{title: string, subtitle: string, hours: number[], clock?: WallClock, cards: Card[], warnings: string[], sections: Section[], rivers: River[]}} */
const page = JSON.parse(document.getElementById("page")?.textContent ?? "");

const isNarrow = innerWidth < 500;

/** With so many periods, dashes, hatching and outlines would hide the shape of a series. */
const isDense = page.hours.length > (isNarrow ? 60 : 110);

/** The file has a run of equal numbers as [number, count]. @param {(number | null | Numbers)[]} runs @returns {Numbers} */
const expanded = runs => runs.flatMap(run => (Array.isArray(run) ? Array(run[1]).fill(run[0]) : [run]));

/** @typedef {Record<string, string | number>} Attributes */

/** Strings among the children become text nodes, never markup. @template {Element} E @param {E} made @param {Attributes} attributes @param {(Node | string)[]} children */
function filled(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @template {keyof HTMLElementTagNameMap} Tag @param {Tag} tag @param {Attributes} attributes @param {(Node | string)[]} children */
const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes */
const svgElement = (tag, attributes) => filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, []);

/** @param {string} selector @param {ParentNode} within */
const every = (selector, within = document) => /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

const digits = new Intl.NumberFormat("en", { maximumSignificantDigits: 7, maximumFractionDigits: 2, roundingPriority: "morePrecision" });

/** @param {number | null | undefined} value */
const figure = value => (value == null ? "" : digits.format(value));

/** @param {string[][]} rows The first cell of each is its heading. */
const tableRows = rows => rows.map(([head, ...cells]) => element("tr", {}, element("th", { scope: "row" }, head), ...cells.map(cell => element("td", {}, cell))));
