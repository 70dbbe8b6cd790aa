// Draws a river as a line map that flows down the page, so that it fits any width.

/** @param {River} river @param {string} chosen @param {(name: string) => void} choose */
function riverDiagram(river, chosen, choose) {
  const [rowHeight, laneWidth] = [46, 16];
  const at = (/** @type {number} */ row) => [12 + laneWidth * river.stops[row].lane, rowHeight * (row + 0.5)];
  const map = svgElement("svg", { width: 24 + laneWidth * Math.max(...river.stops.map(stop => stop.lane)), height: rowHeight * river.stops.length, "aria-hidden": "true" });
  river.stops.forEach((stop, row) => {
    const [x, y] = at(row);
    const [toX, toY] = stop.below === undefined ? [x, y + rowHeight / 2] : at(stop.below);
    map.prepend(svgElement("path", { class: "reach", d: `M${x} ${y}V${toY - 18}L${toX} ${toY}` }));
    map.append(svgElement("path", { class: stop.name === chosen ? "dam chosen" : "dam", d: `M${x - 8} ${y - 6}h16l-8 14z` }));
  });
  const stops = river.stops.map(stop => {
    const button = element("button", { type: "button", title: stop.note, "aria-pressed": String(stop.name === chosen) }, element("b", {}, stop.name), element("small", {}, stop.note));
    button.style.height = `${rowHeight}px`;
    button.addEventListener("click", () => choose(stop.name));
    return button;
  });
  return element("figure", { class: "river" }, element("figcaption", {}, river.name), element("div", { class: "scroll" }, map, element("div", {}, ...stops)));
}
