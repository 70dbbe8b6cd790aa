// Tables of figures, which scroll within their own frame.

/**
 * @param {Table} table
 * @param {(name: string) => (() => void) | undefined} actionFor What a click on a row's heading does, if anything.
 */
function tableElement(table, actionFor = () => undefined) {
  const rows = tableRows(table.rows);
  rows.forEach((row, k) => {
    const action = actionFor(table.rows[k][0]);
    if (!action) return;
    const button = element("button", { type: "button" }, table.rows[k][0]);
    button.addEventListener("click", action);
    row.cells[0].replaceChildren(button);
  });
  const head = element("tr", {}, ...table.head.map(cell => element("th", { scope: "col" }, cell)));
  const body = element("tbody");
  for (const row of rows) body.append(row);
  const foot = element("tfoot", {}, ...tableRows(table.total ? [table.total] : []));
  return element("figure", { class: "figures" }, element("figcaption", {}, table.title),
    element("div", { class: "scroll", tabindex: 0 }, element("table", {}, element("thead", {}, head), body, foot)));
}
