// Strips and contours as filled outlines. The bundle of plotly.js that draws heat maps and contours itself is four times the size.

/** @typedef {Partial<Plotly.ScatterData>} Plotted */

/** @type {Plotted} */
const outline = { mode: "lines", fill: "toself", hoverinfo: "skip", showlegend: false, line: { width: 0, simplify: false } };

/** @type {Record<string, Parameters<typeof hatched>>} */
const stateLooks = { "Outage": ["#cfd4da", "x", "#000"], "Starting or stopping": ["#e69f00", "/"], "Pumping": ["#b5589a", "."], "At its limit": ["#d55e00", "/"] };

/** One trace for each shade and each state, so that the browser has few paths however long the horizon. @param {Strip[]} strips @param {string} unit @returns {Plotted[]} */
function plottedStrips(strips, unit) {
  const [shades, light, dark] = [16, [185, 220, 242], [6, 57, 92]];
  const most = strips.flatMap(strip => strip.values.map((value, t) => (strip.states?.[t] ? 0 : value ?? 0))).reduce((a, b) => Math.max(a, b), 1);

  /** @param {number} share */
  const colour = share => `rgb(${light.map((from, c) => Math.round(from + share * (dark[c] - from)))})`;

  /** @type {Map<string | number, {x: Numbers, y: Numbers}>} */
  const outlines = new Map();
  strips.forEach((strip, row) => {
    const looks = strip.values.map((value, t) => strip.states?.[t] ?? (value === null ? null : Math.round((shades * Math.max(0, value)) / most)));
    let first = 0;
    looks.forEach((look, t) => {
      if (look === looks[t + 1]) return;
      if (look !== null) {
        const points = outlines.get(look) ?? { x: [], y: [] };
        points.x.push(page.hours[first], page.hours[t + 1], page.hours[t + 1], page.hours[first], null);
        points.y.push(row - 0.44, row - 0.44, row + 0.44, row + 0.44, null);
        outlines.set(look, points);
      }

      first = t + 1;
    });
  });

  /** @type {Plotted} */
  const scale = { x: [null], y: [null], mode: "markers", showlegend: false,
    marker: { color: [0], cmin: 0, cmax: most, colorscale: [[0, colour(0)], [1, colour(1)]], colorbar: colourBar(unit) } };
  return [isNarrow ? { ...scale, marker: {} } : scale, ...[...outlines].map(([look, points]) => (typeof look === "number"
    ? { ...outline, ...points, fillcolor: colour(look / shades) }
    : { ...outline, ...points, ...hatched(...stateLooks[look]), name: look, showlegend: true }))];
}

/** @param {string} text @returns {Partial<Plotly.ColorBar>} */
const colourBar = text => ({ title: { text, side: "right" }, thickness: 10, outlinewidth: 0, lenmode: "pixels", len: 110, y: 1, yanchor: "top", ypad: 0 });

/** @param {string} colour @param {Plotly.Pattern["shape"]} shape @param {string} fgcolor @returns {Plotted} */
const hatched = (colour, shape, fgcolor = "#fff") => ({ fillcolor: colour, fillpattern: { shape, bgcolor: colour, fgcolor, fgopacity: 0.45, size: 7, solidity: 0.12 } });

/** The closed outlines of where a field reaches a level, by marching squares on a grid with a border below every level. @param {Field} field @param {number} level */
function contourRings({ x, y, z }, level) {
  /** @param {number[]} node */
  const isInside = ([i, j]) => (z[j]?.[i] ?? -Infinity) >= level;

  /** From each crossing, as the nodes inside and outside, to the next. @type {Map<string, number[][]>} */
  const next = new Map();
  for (let j = -1; j < y.length; j++) {
    for (let i = -1; i < x.length; i++) {
      const corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
      corners.forEach((corner, k) => {
        if (!isInside(corner) || isInside(corners[(k + 1) % 4])) return;
        let back = k + 2;
        while (!isInside(corners[back % 4])) back++;
        next.set(String([corner, corners[(k + 1) % 4]]), [corners[back % 4], corners[(back - 1) % 4]]);
      });
    }
  }

  const rings = [];
  for (const first of next.keys()) {
    const ring = [];
    for (let key = first, crossing; (crossing = next.get(key)); key = String(crossing)) {
      next.delete(key);
      const [[i, j], [outI, outJ]] = crossing;
      const beyond = z[outJ]?.[outI];
      const share = beyond == null ? 0 : (z[j][i] - level) / (z[j][i] - beyond);
      ring.push({ x: x[i] + share * ((x[outI] ?? 0) - x[i]), y: y[j] + share * ((y[outJ] ?? 0) - y[j]) });
    }

    rings.push([...ring, ring[0]]);
  }

  return rings;
}

/** Each level adds its shade to those below it, and is labelled at the left. @param {Field} field @returns {Plotted[]} */
function plottedField(field) {
  const values = field.z.flat().filter(Number.isFinite);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const step = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50].find(step => (high - low) / step <= 10) ?? high - low;
  const levels = Array.from({ length: Math.floor(high / step) - Math.floor(low / step) }, (_, k) => +((Math.floor(low / step) + k + 1) * step).toFixed(2));
  const contours = levels.map(level => ({ level, rings: contourRings(field, level) }));
  const [width, height] = [field.x[field.x.length - 1] - field.x[0], field.y[field.y.length - 1] - field.y[0]];

  /** @type {{x: number, y: number, text: string}[]} */
  const labels = [];
  for (const { level, rings } of contours.toReversed()) {
    const place = rings.flat().filter(({ x, y }) => Math.abs((x - field.x[0]) / width - 0.5) < 0.46 && Math.abs((y - field.y[0]) / height - 0.5) < 0.44)
      .sort((a, b) => b.y - a.y).find(({ x, y }) => labels.every(other => Math.abs(other.x - x) > 0.07 * width || Math.abs(other.y - y) > 0.08 * height));
    if (place) labels.push({ ...place, text: figure(level) });
  }

  return [
    ...contours.map(({ level, rings }, k) => {
      const points = rings.flatMap(ring => [...ring, null]);
      return { ...outline, name: field.title, meta: level, legendgroup: "field", showlegend: k === 0, fillcolor: "#56b4e91c", line: { width: 0.7, color: "#6f93ab", simplify: false },
        x: points.map(point => point && point.x), y: points.map(point => point && point.y) };
    }),
    { mode: "text", legendgroup: "field", showlegend: false, hoverinfo: "skip", textfont: { size: 11 }, x: labels.map(label => label.x), y: labels.map(label => label.y), text: labels.map(label => label.text) },
  ];
}
