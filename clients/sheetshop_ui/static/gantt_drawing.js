// The Gantt chart's picture. All bars of a kind are one path, which keeps thousands of tasks quick to zoom.
import { echarts } from "nicegui-echart";
import { colour, font } from "/static/chart.js";

echarts.graphic.registerShape(
  "boxes",
  echarts.graphic.extendShape({ buildPath: (path, shape) => shape.boxes.forEach((box) => path.rect(...box)) }),
);

const DIMMED = 0.38;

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

// `frame` is the plot: {left, right, top, bottom, from, to, rowHeight, x(instant), y(row)}.
export function picture(frame, plan, clock, followed, pins) {
  const { left, right, top, bottom, from, to, x, y } = frame;
  const half = Math.min(frame.rowHeight * 0.3, 14);
  const shows = (row, start, end) => end >= from && start <= to && y(row) > top && y(row) < bottom;
  const box = (row, start, end, above = half, height = 2 * above) => {
    const [a, b] = [Math.max(x(start), left), Math.min(x(end), right)];
    return [a, y(row) - above, Math.max(b - a - (b - a > 3 ? 1 : 0), 0.6), height];
  };

  function bars(tasks, opacity) {
    const [setups, early, late, labels] = [[], [], [], []];
    for (const task of tasks) {
      if (!shows(task.row, task.start, task.end)) continue;
      if (task.work > Math.max(task.start, from)) setups.push(box(task.row, task.start, task.work, half * 0.45));
      if (task.work > to) continue;
      const bar = box(task.row, task.work, task.end);
      if (task.late) late.push(bar, box(task.row, task.work, task.end, -half - 2, 2.5));
      else early.push(bar);
      if (Math.min(bar[2], x(task.pause ?? task.end) - bar[0]) > 6.4 * task.label.length + 8) {
        labels.push(text(task.label, bar[0] + 4, y(task.row), { fill: task.late ? "white" : colour("ink"), opacity }));
      }
    }
    const kinds = Object.entries({ setup: setups, work: early, late });
    return [...kinds.map(([kind, some]) => boxes(some, { fill: colour(kind), opacity })), ...labels];
  }

  function scale() {
    const ticks = clock.ticks(from, to, (right - left) / 72);
    const marks = ticks.flatMap(({ at, text: words, isDay }) => [
      line([[x(at), top - 3], [x(at), bottom]], { stroke: colour(isDay ? "hatch" : "faint") }),
      text(words, x(at), top - 12, { align: "center", fill: colour(isDay ? "ink" : "muted"), font: font(11, isDay ? 700 : 400) }),
    ]);
    const corner = text(clock.day(from), 12, top - 12, { fill: colour("ink"), font: font(11, 700) });
    const rules = plan.machines.flatMap((_, row) => (shows(row, from, to) ? [[left, y(row + 0.5), right - left, 1]] : []));
    return [corner, ...marks, boxes(rules, { fill: colour("faint") })];
  }

  function closedHours() {
    const spans = plan.machines.flatMap(({ closed }, row) =>
      closed.filter(([start, end]) => shows(row, start, end)).map(([start, end]) => box(row, start, end, frame.rowHeight / 2)),
    );
    // A thread joins the two ends of a task that pauses.
    const paused = plan.tasks.filter((task) => task.pause && shows(task.row, task.pause, task.end));
    const thread = (late, kind) => {
      const threads = paused.filter((task) => task.late === late).map((task) => box(task.row, task.pause, task.end, 0.5));
      return boxes(threads, { fill: colour(kind), opacity: followed ? DIMMED : 1 });
    };
    return [boxes(spans, { fill: hatching() }), thread(false, "work"), thread(true, "late")];
  }

  function route({ tasks, due }) {
    const inside = ([a, b]) => [Math.min(Math.max(a, left), right), Math.min(Math.max(b, top), bottom)];
    const links = tasks.flatMap((task) => {
      const next = tasks.find((other) => other.step === task.step + 1 && (!other.isSheet || other.label === task.label));
      if (!next || task.end > to || next.start < from) return [];
      const corners = [[x(task.end), y(task.row)], [x(task.end), y(next.row)], [x(next.start), y(next.row)]];
      return line(corners.map(inside), { stroke: colour("ink"), lineWidth: 1.25, lineDash: [3, 2] });
    });
    const outlines = tasks.filter((task) => shows(task.row, task.start, task.end)).map((task) => box(task.row, task.start, task.end));
    const dueLine = due === null || due < from || due > to ? [] : [
      line([[x(due), top], [x(due), bottom]], { stroke: colour("ink"), lineWidth: 1.5 }),
      text("Due", x(due), top + 1, { fill: "white", backgroundColor: colour("ink"), padding: [2, 4], align: "center" }),
    ];
    return [...links, boxes(outlines, { fill: "none", stroke: colour("ink"), lineWidth: 1.25 }), ...dueLine];
  }

  function pinned([row, start, end]) {
    const [a, b] = box(row, start, end);
    const head = { type: "polygon", shape: { points: [[a - 5, b - 8], [a + 5, b - 8], [a, b]] }, style: { fill: colour("ink") } };
    return [head, boxes([box(row, start, end)], { fill: "none", stroke: colour("ink"), lineWidth: 1.5 })];
  }

  const children = [
    ...scale(),
    ...bars(plan.tasks, followed ? DIMMED : 1),
    ...(followed ? bars(followed.tasks, 1) : []),
    ...closedHours(),
    ...(followed ? route(followed) : []),
    ...pins.filter((pin) => shows(...pin)).flatMap(pinned),
  ];
  return { type: "group", silent: true, $mergeChildren: false, children: children.map((child, z2) => ({ ...child, z2 })) };
}
