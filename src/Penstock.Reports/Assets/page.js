// Lays the page out, and works its controls.

/** @param {Card} card */
const cardElement = card => element("article", { class: card.isAlarm ? "card alarm" : "card" },
  element("h2", {}, card.label), element("strong", {}, card.figure), element("p", {}, card.text), element("table", {}, ...tableRows(card.rows)));

function timeControls() {
  const reset = element("button", { type: "button" }, page.clock ? "All" : "All hours");
  reset.addEventListener("click", () => showHours(horizon));
  return element("div", { class: "controls" }, element("label", {}, page.clock ? "From " : "From hour ", typedHours.inputs[0]), element("label", {}, "to ", typedHours.inputs[1]), reset);
}

/** Adds a section, and returns what draws its first view. @param {Section} section @param {Element} parent */
function addSection(section, parent) {
  const body = element("div", { class: "view" });
  const list = element("select", { "aria-label": `${section.title}: choose` });
  const search = element("input", { type: "search", placeholder: "Search", "aria-label": `${section.title}: search` });
  const controls = element("div", { class: "controls" }, ...(section.views.length > 8 ? [search] : []), ...(section.views.length > 1 ? [list] : []));
  parent.append(element("section", { id: section.id, class: section.isHalf ? "half" : "" },
    element("header", {}, element("h2", {}, section.title), controls), ...(section.note ? [element("p", {}, section.note)] : []), body));

  const words = section.views.map(view => [view.name, view.group, ...view.charts.flatMap(chart => chart.strips?.map(strip => strip.name) ?? [])].join("\n").toLowerCase());
  let shown = -1;
  list.addEventListener("change", () => show(+list.value));
  search.addEventListener("input", () => {
    const found = fillList();
    if (found !== undefined) show(found);
  });
  const ranking = section.ranking && tableElement(section.ranking, name => (section.views.some(view => view.name === name) ? () => choose(name) : undefined));
  if (ranking) body.append(ranking);
  fillList();
  return () => show(section.firstView);

  /** Lists what the search finds, and returns the best of it. */
  function fillList() {
    const sought = search.value.trim().toLowerCase();
    const found = [...section.views.keys()].filter(v => words[v].includes(sought));
    list.replaceChildren(...(found.length ? [] : [element("option", { disabled: "", selected: "" }, "Nothing found")]));
    for (const [group, members] of Map.groupBy(found, v => section.views[v].group)) {
      const options = members.map(v => element("option", { value: v }, section.views[v].name));
      list.append(...(group ? [element("optgroup", { label: group }, ...options)] : options));
    }
    const name = (/** @type {number} */ v) => section.views[v].name.toLowerCase();
    return found.find(v => name(v) === sought) ?? found.find(v => name(v).includes(sought)) ?? found[0];
  }

  /** @param {string} name */
  function choose(name) {
    search.value = "";
    fillList();
    show(section.views.findIndex(view => view.name === name));
  }

  /** @param {string} name */
  function chooseOnRiver(name) {
    choose(name);
    every("[aria-pressed=true]", body)[0].focus({ preventScroll: true });
  }

  /** @param {number} v */
  async function show(v) {
    list.value = String(v);
    if (v === shown) return;
    shown = v;
    const view = section.views[v];
    const charts = element("div", { class: view.charts.filter(chart => !chart.isWide).length % 3 === 0 ? "charts three" : "charts" });
    every(".plot", body).forEach(plot => Plotly.purge(plot));
    for (const part of [...body.children]) if (part !== ranking) part.remove();
    body.prepend(...(view.river === undefined ? [] : [riverDiagram(page.rivers[view.river], view.name, chooseOnRiver)]),
      ...(view.charts.length ? [charts] : []), ...view.tables.map(table => tableElement(table)));
    const drawn = view.charts.map(chart => addChart(chart, charts)).map(start => start());
    for (const stop of every("[aria-pressed=true]", body)) stop.closest(".scroll")?.scrollTo(0, stop.offsetTop - 150);
    await Promise.all(drawn);
  }
}

const main = element("main");
const warnings = element("details", { class: "warnings", ...(page.warnings.length <= 4 && !isNarrow ? { open: "" } : {}) },
  element("summary", {}, `${page.warnings.length} warning${page.warnings.length === 1 ? "" : "s"}`), element("ul", {}, ...page.warnings.map(text => element("li", {}, text))));
const timeControl = page.hours.length > 1 ? [timeControls()] : [];

// On a phone only the first figure, and any alarm, stand above the first chart.
const leading = page.cards.filter((card, k) => !isNarrow || k === 0 || card.isAlarm);
const following = page.cards.filter(card => !leading.includes(card));
main.append(element("div", { class: "cards" }, ...leading.map(cardElement)), ...(page.warnings.length ? [warnings] : []));
document.body.append(
  element("header", {}, element("h1", {}, page.title), element("p", {}, page.subtitle)),
  element("nav", {}, element("div", {}, ...page.sections.map(section => element("a", { href: `#${section.id}` }, section.title))), ...(isNarrow ? [] : timeControl)),
  main);

// Paper has another width, and no resize event tells of it.
matchMedia("print").addEventListener("change", () => every(".js-plotly-plot").forEach(plot => Plotly.relayout(plot, { autosize: true })));

// A pause after each section lets the first screen show while the rest is drawn.
(async () => {
  const starts = page.sections.map(section => addSection(section, main));
  if (isNarrow) every("section", main)[0]?.after(...timeControl, element("div", { class: "cards" }, ...following.map(cardElement)));
  for (const start of starts) {
    await start();
    await new Promise(resume => setTimeout(resume));
  }

  document.body.dataset.ready = "true";
})();
