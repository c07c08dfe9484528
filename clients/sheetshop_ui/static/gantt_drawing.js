// The Gantt chart's picture. All bars of a kind are one path, which keeps thousands of tasks quick to zoom.
import { echarts } from "nicegui-echart";
import { colour, font } from "/static/chart.js";

echarts.graphic.registerShape(
  "boxes",
  echarts.graphic.extendShape({ buildPath: (path, shape) => shape.boxes.forEach((box) => path.rect(...box)) }),
);

const DIMMED = 0.38;
const CHARACTER = 6.6; // pixels, about

const boxes = (boxes, style) => ({ type: "boxes", shape: { boxes }, style });
const line = (points, style) => ({ type: "polyline", shape: { points }, style: { fill: "none", ...style } });
const text = (text, x, y, style) => ({ type: "text", style: { text, x, y, font: font(11), verticalAlign: "middle", ...style } });

let stripes;
function hatching() {
  if (!stripes) {
    stripes = Object.assign(document.createElement("canvas"), { width: 8, height: 8 });
    const pen = stripes.getContext("2d");
    pen.fillStyle = colour("ground");
    pen.fillRect(0, 0, 8, 8);
    pen.strokeStyle = colour("hatch");
    pen.stroke(new Path2D("M0 8L8 0M-2 2L2 -2M6 10L10 6"));
  }
  return { image: stripes, repeat: "repeat" };
}

// `frame` is the plot: {left, right, top, bottom, from, to, seconds, rowHeight, half, x(instant), at(place), y(row), band(bar)}.
export function picture(frame, plan, clock, followed) {
  const { left, right, top, bottom, from, to, half, x, y, band } = frame;
  const shows = (row, start, end) => end >= from && start <= to && y(row) > top && y(row) < bottom;
  const between = (start, end, upper, height) => {
    const a = Math.max(start, left);
    const b = Math.min(end, right);
    return [a, upper, Math.max(b - a - (b - a > 3 ? 1 : 0), 0.6), height];
  };
  const box = (row, start, end, above = half) => between(x(start), x(end), y(row) - above, 2 * above);
  const whole = (task) => {
    const [middle, above] = band(task);
    return between(x(task.start), x(task.end), middle - above, 2 * above);
  };
  const kindOf = (task) => (task.done ? "done" : task.late ? "late" : "work");
  const inView = plan.bars.filter((task) => shows(task.row, task.start, task.end));
  const folds = plan.folds.filter(([start, end]) => end >= from && start <= to);

  // The name, and below it what the floor knows it by. On a narrow bar the name stands upright.
  function label(task, opacity) {
    const parts = task.pause ? [[task.work, task.pause], [Math.max(plan.closed[task.row].findLast(([, opens]) => opens <= task.end)?.[1] ?? 0, task.work), task.end]] : [[task.work, task.end]];
    const [[at, , width]] = parts.map((part) => box(task.row, ...part)).sort((a, b) => b[2] - a[2]);
    const [[middle, half], needed] = [band(task), CHARACTER * task.label.length];
    if (half < 5) return [];
    const style = { fill: { done: colour("muted"), late: "white", work: colour("ink") }[kindOf(task)], opacity };
    if (width < needed + 6) {
      const number = task.label.match(/\d+$/)?.[0];
      const fitting = [task.label, number].find((words) => words && 5.6 * words.length <= 2 * half);
      if (!fitting && number && width >= 5.6 * number.length + 4) return text(number, at + width / 2, middle, { ...style, font: font(10), align: "center" });
      if (width < 10 || !fitting) return [];
      return { ...text(fitting, 0, 0, { ...style, font: font(10), align: "center" }), x: at + width / 2 + 0.5, y: middle, rotation: Math.PI / 2 };
    }
    const known = half >= 13 && (task.machine ?? task.material ?? plan.jobs[task.jobs[0]].labels.join(" · "));
    const room = Math.floor((width - 6) / 5.5);
    if (!known || room < 6) return text(task.label, at + 4, middle, { ...style, font: font(11, 500) });
    return [
      text(task.label, at + 4, middle - 6, { ...style, font: font(11, 500) }),
      text(known.length > room ? `${known.slice(0, room - 1)}…` : known, at + 4, middle + 7, { ...style, font: font(10) }),
    ];
  }

  // Bars lie on whole pixels, and those too narrow to tell apart are joined: thousands of soft edges are slow to paint.
  function bars(tasks, opacity) {
    const kinds = { setup: [], done: [], work: [], late: [] };
    const [underlines, doneSetups, labels] = [[], [], []];
    function add(some, start, end, upper, lower) {
      const [a, b] = [Math.round(Math.max(start, left)), Math.round(Math.min(end, right))];
      const [width, last] = [Math.max(b - a - (b - a > 3 ? 1 : 0), 1), some[some.length - 1]];
      const [above, height] = [Math.round(upper), Math.max(Math.round(lower) - Math.round(upper), 1)];
      if (last && last[1] === above && last[3] === height && last[0] <= a && a <= last[0] + last[2]) last[2] = Math.max(last[2], a + width - last[0]);
      else some.push([a, above, width, height]);
      return width;
    }
    for (const task of tasks) {
      const [[middle, above], kind] = [band(task), kindOf(task)];
      const [start, work, end] = [frame.at(task.places[0]), frame.at(task.places[1]), frame.at(task.places[2])];
      const thin = Math.min(above * 0.4, 5);
      const isSetupAlone = task.machine && task.work >= task.end;
      if (task.work > Math.max(task.start, from) && (work - start > 0.3 || isSetupAlone)) add(task.done ? doneSetups : kinds.setup, start, work, middle - thin, middle + thin);
      if (task.work > to || isSetupAlone) continue;
      if (kind === "late" && !(task.levels > 1)) add(underlines, work, end, middle + above + 1, middle + above + (half < 10 ? 2 : 3));
      if (add(kinds[kind], work, end, middle - above, middle + above) >= 10) labels.push(...[label(task, opacity)].flat());
    }
    const painted = [["done", doneSetups], ...Object.entries(kinds), ["late", underlines]];
    return [painted.map(([kind, some]) => boxes(some, { fill: colour(kind), opacity })), labels];
  }

  // A day is named where its work begins, as its midnight is folded away.
  function scale() {
    const isFolded = (at) => folds.some(([start, end]) => start <= at && at <= end);
    const mornings = folds.filter(([, end]) => end <= to).map(([, at]) => ({ at, text: clock.day(at), isDay: true }));
    const round = clock.ticks(from, to, (((right - left) / 64) * (to - from)) / frame.seconds).filter(({ at }) => !isFolded(at));
    const now = plan.now && from <= plan.now && plan.now <= to ? x(plan.now) : -Infinity;
    const ticks = [];
    for (const tick of [...mornings, ...round]) {
      const isAtNow = Math.abs(x(tick.at) - now) < (tick.isDay ? 50 : 34);
      const middle = isAtNow && tick.isDay ? now + (x(tick.at) < now - 12 ? -50 : 50) : x(tick.at);
      const isClear = (other) => Math.abs(other.middle - middle) > (other.isDay && tick.isDay ? 70 : 50);
      if (ticks.every(isClear) && (tick.isDay || !isAtNow)) ticks.push({ ...tick, middle });
    }
    const marks = ticks.flatMap(({ at, middle, text: words, isDay }) => [
      line([[x(at), top - 3], [x(at), bottom]], { stroke: colour(isDay ? "hatch" : "faint") }),
      text(words, Math.min(middle, right - 6), top - 12, { align: "center", fill: colour(isDay ? "ink" : "muted"), font: font(11, isDay ? 700 : 400) }),
    ]);
    const isNamed = ticks.some(({ middle, isDay }) => isDay && middle < left + 16);
    const corner = text(isNamed ? "" : clock.day(from), 12, top - 12, { fill: colour("ink"), font: font(11, 700) });
    const rules = plan.lanes.flatMap((_, row) => (shows(row, from, to) ? [[left, y(row + 0.5), right - left, 1]] : []));
    return [corner, ...marks, boxes(rules, { fill: colour("faint") })];
  }

  // A line parts the machines from the people and tools.
  function names() {
    return plan.lanes.flatMap(({ name, isBottleneck, isResource }, row) => {
      if (!shows(row, from, to)) return [];
      const style = { fill: colour(isBottleneck ? "down" : "ink"), font: font(12, isBottleneck ? 700 : 400), width: left - 16, overflow: "truncate" };
      const parts = isResource && !plan.lanes[row - 1].isResource && shows(row - 1, from, to);
      return [text(name, 12, y(row), style), ...(parts ? [boxes([[12, y(row - 0.5), right - 12, 1]], { fill: colour("muted") })] : [])];
    });
  }

  function closedHours() {
    const spans = (rows) => rows.flatMap((some, row) =>
      some.filter(([start, end]) => shows(row, start, end)).map(([start, end]) => box(row, start, end, frame.rowHeight / 2)),
    );
    // A thread joins the two ends of a task that pauses.
    const paused = inView.filter((task) => task.pause && !(task.levels > 1) && shows(task.row, task.pause, task.end));
    const thread = (kind) => {
      const threads = paused.filter((task) => kindOf(task) === kind).map((task) => box(task.row, task.pause, task.end, 0.5));
      return boxes(threads, { fill: colour(kind), opacity: followed ? DIMMED : 1 });
    };
    const down = spans(plan.down);
    const hasRoom = ([at, above, width, height]) =>
      width > 40 && !inView.some(({ row, start }) => y(row) > above && y(row) < above + height && x(start) >= at && x(start) < at + 40);
    return [
      boxes(spans(plan.closed), { fill: hatching(), opacity: 0.92 }),
      boxes(down, { fill: colour("down"), opacity: 0.25 }),
      ...["work", "late"].map(thread),
      ...down.filter(hasRoom).map(([at, above]) => text(plan.lanes[frame.firstRow + Math.round((above - top) / frame.rowHeight)].isResource ? "Away" : "Down", at + 5, above + 9, { fill: colour("down"), font: font(11, 700) })),
    ];
  }

  // Its name is inside the plot, whole, even at the very edge.
  function marker(at, words, kind, height) {
    if (at === null || at < from || at > to) return [];
    const middle = Math.min(Math.max(x(at), left + 15), right - 15);
    return [
      line([[x(at), top], [x(at), bottom]], { stroke: colour(kind), lineWidth: 1.5 }),
      text(words, middle, height, { fill: "white", backgroundColor: colour(kind), borderRadius: 3, padding: [3, 4, 2], align: "center" }),
    ];
  }

  function route({ tasks, bars, due }) {
    const inside = ([a, b]) => [Math.min(Math.max(a, left), right), Math.min(Math.max(b, top), bottom)];
    const links = tasks.flatMap((task) => {
      const next = tasks.find((other) => other.step === task.step + 1 && (!other.material || other.label === task.label));
      if (!next || task.end > to || next.start < from || !(shows(task.row, from, to) || shows(next.row, from, to))) return [];
      const corners = [[x(task.end), y(task.row)], [x(task.end), y(next.row)], [x(next.start), y(next.row)]];
      return line(corners.map(inside), { stroke: colour("ink"), lineWidth: 1.25, lineDash: [3, 2] });
    });
    const outlines = bars.filter((task) => shows(task.row, task.start, task.end)).map(whole);
    return [...links, boxes(outlines, { fill: "none", stroke: colour("ink"), lineWidth: 1.25 }), ...marker(due, "Due", "ink", bottom + 1)];
  }

  function pinned(task) {
    const [a, b] = whole(task);
    const head = { type: "polygon", shape: { points: [[a - 5, b - 8], [a + 5, b - 8], [a, b]] }, style: { fill: colour("ink") } };
    return [head, boxes([whole(task)], { fill: "none", stroke: colour("ink"), lineWidth: 1.5 })];
  }

  const [all, allLabels] = bars(inView, followed ? DIMMED : 1);
  const [own, ownLabels] = bars(followed?.bars.filter((task) => shows(task.row, task.start, task.end)) ?? [], 1);
  const children = [
    ...scale(),
    ...names(),
    ...all,
    ...own,
    ...closedHours(),
    boxes(inView.filter((task) => task.changed && !task.done).map(whole), { fill: "none", stroke: colour("changed"), lineWidth: 2.5 }),
    ...allLabels,
    ...ownLabels,
    ...(followed ? route(followed) : []),
    ...inView.filter((task) => task.pinned && !task.machine).flatMap(pinned),
    ...marker(plan.now, "Now", "good", top - 12),
  ];
  return { type: "group", silent: true, $mergeChildren: false, children: children.map((child, z2) => ({ ...child, z2 })) };
}
