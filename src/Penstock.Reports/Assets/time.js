// Time is plotted in elapsed hours, so that a day of 23 or 25 has no hole and no fold. It is told by the case's clocks, never the reader's.

const horizon = [0, page.hours.at(-1) ?? 0];
const msPerHour = 3_600_000;
const shifts = page.clock?.shifts ?? [{ hour: 0, offsetMinutes: 0 }];
const timeTitle = page.clock ? `Time, ${page.clock.zone}${shifts.length > 1 ? " (dotted: clocks change)" : ""}` : "Hours from the start";
const [weekdays, months] = ["Sun Mon Tue Wed Thu Fri Sat", "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"].map(names => names.split(" "));

/** @param {number} hour */
const shiftAt = hour => shifts.findLast(shift => shift.hour <= hour + 1e-4) ?? shifts[0];

/** What the clocks show at the start, in hours from 1970, if they keep this offset. @param {Shift} shift */
const wallAtStart = shift => (page.clock?.startMs ?? 0) / msPerHour + shift.offsetMinutes / 60;

/** A date whose UTC fields are what the clocks show. @param {number} hour */
const wall = hour => new Date(1000 * Math.round(3600 * (wallAtStart(shiftAt(hour)) + hour)));

/** @param {Date} date */
const dayText = date => `${weekdays[date.getUTCDay()]} ${date.getUTCDate()} ${months[date.getUTCMonth()]}`;

/** @param {Date} date */
const clockText = date => date.toISOString().slice(11, date.getUTCSeconds() ? 19 : 16);

/** The elapsed hours at which the clocks show this: none as they go forward, and two as they go back. @param {number} wallMs */
const hoursShowing = wallMs => shifts.flatMap(shift => [wallMs / msPerHour - wallAtStart(shift)].filter(hour => shiftAt(hour) === shift));

/** With its offset if the clocks show it twice. @param {number} hour */
function timeText(hour) {
  const minutes = shiftAt(hour).offsetMinutes;
  const offset = ` (${minutes < 0 ? "−" : "+"}${clockText(new Date(60_000 * Math.abs(minutes)))})`;
  return clockText(wall(hour)) + (hoursShowing(+wall(hour)).length > 1 ? offset : "");
}

/** @param {number} t */
function periodText(t) {
  const [from, to] = page.hours.slice(t, t + 2);
  if (!page.clock) return `${figure(from)}–${figure(to)}`;
  const [day, lastDay] = [dayText(wall(from)), dayText(wall(to - 1e-3))];
  return `${day} ${timeText(from)}–${lastDay === day && to - from < 23 ? "" : `${dayText(wall(to))} `}${timeText(to)}`;
}

/** Ticks that divide a day, with the date wherever it changes. @param {number[]} range @param {number} width */
function timeTicks([from, to], width) {
  const least = (to - from) / Math.max(2, (width - 80) / (page.clock ? 70 : 45));
  const step = [1 / 60, 1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168].find(step => step >= least) ?? 168 * Math.ceil(least / 168);

  // Weeks start on a Monday, which the fifth day of 1970 was.
  const origin = page.clock ? 96 : 0;
  /** @type {number[]} */
  const tickvals = [];
  for (const shift of shifts) {
    const start = wallAtStart(shift) - origin;
    for (let k = Math.ceil((start + from) / step - 1e-6); k * step - start <= to + 1e-6; k++) {
      const hour = k * step - start;
      if (shiftAt(hour) === shift && hour - (tickvals.at(-1) ?? -Infinity) > 0.6 * step) tickvals.push(hour);
    }
  }

  const days = tickvals.map(hour => dayText(wall(hour)));
  const ticktext = tickvals.map((hour, k) => (!page.clock ? figure(+hour.toFixed(2)) : step >= 24 ? days[k].replace(" ", "<br>") : clockText(wall(hour)) + (days[k] === days[k - 1] ? "" : `<br>${days[k]}`)));
  return { tickvals, ticktext };
}

/** The two ends of the time that is shown, to type. @param {(range: number[]) => void} choose */
function timeInputs(choose) {
  /** @param {number} hour */
  const typed = hour => (page.clock ? wall(hour).toISOString().slice(0, 16) : String(+hour.toFixed(2)));

  /** A time that the clocks skip is read as if they had not. @param {HTMLInputElement} input */
  const read = ({ valueAsNumber }) => (page.clock ? hoursShowing(valueAsNumber)[0] ?? valueAsNumber / msPerHour - wallAtStart(shifts[0]) : valueAsNumber);
  const inputs = horizon.map(hour => element("input", { ...(page.clock ? { type: "datetime-local" } : { type: "number", step: "any" }), min: typed(0), max: typed(horizon[1]), value: typed(hour) }));
  for (const input of inputs) {
    input.addEventListener("change", () => {
      const [from, to] = inputs.map(end => Math.min(horizon[1], Math.max(0, read(end))));
      if (from < to) choose([from, to]);
    });
  }

  return { inputs, show: (/** @type {number[]} */ range) => inputs.forEach((input, end) => (input.value = typed(range[end]))) };
}
