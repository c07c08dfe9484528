// The shop's own time, whatever the browser's zone. Instants are seconds since 1970.
const DAY = 86400;
const STEPS = [60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY, 2 * DAY, 7 * DAY, 28 * DAY];
const A_MONDAY = 4 * DAY;

// Formatting is slow, and each step of zoom asks for the same round times again.
function remembered(find) {
  const found = new Map();
  return (instant) => found.get(instant) ?? found.set(instant, find(instant)).get(instant);
}

export function clock(zone) {
  const timeZone = zone.replace(/^UTC(?=[+-])/, "");
  const format = (fields) => new Intl.DateTimeFormat("en-GB", { timeZone, hourCycle: "h23", ...fields });
  const days = format({ weekday: "short", day: "numeric", month: "short" });
  const times = format({ hour: "2-digit", minute: "2-digit" });
  const offsets = format({ timeZoneName: "longOffset" });
  const day = remembered((instant) => days.format(instant * 1000).replace(",", ""));
  const time = remembered((instant) => times.format(instant * 1000));

  const offset = remembered((instant) => {
    const [, sign, hours, minutes] = offsets.format(instant * 1000).match(/GMT([+−-])(\d+):(\d+)/) ?? [0, "+", 0, 0];
    return (sign === "+" ? 1 : -1) * (hours * 3600 + minutes * 60);
  });

  // At most `most` round local times, as {at, text, isDay}.
  function ticks(from, to, most) {
    const least = (to - from) / Math.max(most, 1);
    const step = STEPS.find((step) => step >= least) ?? Math.ceil(least / (7 * DAY)) * 7 * DAY;
    const found = [];
    const first = Math.floor((from + offset(from) - 3600 - A_MONDAY) / step) * step + A_MONDAY;
    for (let local = first; local <= to + offset(to) + 3600; local += step) {
      // A time that the clocks skip gives no instant, and one that they repeat gives two.
      for (const at of new Set([local - offset(local - DAY), local - offset(local + DAY)])) {
        if (at < from || at > to || at + offset(at) !== local) continue;
        found.push({ at, text: local % DAY ? time(at) : day(at), isDay: local % DAY === 0 });
      }
    }
    return found;
  }

  const moment = (instant) => `${day(instant)} ${time(instant)}`;
  const span = (from, to) => `${moment(from)} – ${day(from) === day(to) ? time(to) : moment(to)}`;
  return { day, moment, span, ticks };
}
