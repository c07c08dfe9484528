// The Gantt chart: its data, zoom, mouse and keys. gantt_drawing.js paints it. Its view is in places of folding.js.
import { charted, colour } from "/static/chart.js";
import { clock } from "/static/clock.js";
import { folding } from "/static/folding.js";
import { dragging } from "/static/gantt_dragging.js";
import { picture } from "/static/gantt_drawing.js";
import { queuesOf } from "/static/gantt_lanes.js";

const GRID = { left: 104, right: 24, top: 28, bottom: 28 };
const LEAST_ROW_HEIGHT = 19;
const SHORTEST_VIEW = 300; // seconds
const AROUND_NOW = [2 * 3600, 9 * 3600];
const JOBS_IN_A_TIP = 6;

export default {
  mixins: [charted, dragging],
  template: `
    <div class="gantt" role="application" tabindex="0" @keydown="press" @blur="point(null)" @mouseleave="point(null)"
      @mousedown.capture="grab" :data-drawn="drawn" :style="{ '--cursor': ghost ? 'grabbing' : tip ? 'pointer' : 'grab' }"
      aria-label="Gantt chart. Arrow keys go from task to task, and with Shift they move the task. Control Z undoes that.
        Enter follows a job, plus and minus zoom, 0 shows all, J the job and N now.">
      <div ref="canvas" class="chart"></div>
      <div v-if="tip" class="gantt-cursor" :style="tip.box"></div>
      <div v-if="ghost" class="gantt-ghost" :style="ghost.box"></div>
      <div v-if="ghost" class="gantt-caret" :style="ghost.caret"></div>
      <div aria-live="polite">
        <div v-if="tip" class="tip gantt-tip" :style="tip.place"><div v-for="line in tip.lines">{{ line }}</div></div>
        <div v-if="ghost" class="tip gantt-tip" :style="ghost.place">
          <div>{{ ghost.title }}</div>
          <div v-if="verdict" class="verdict-line" :class="verdict.mood">{{ verdict.words }}</div><div v-else>…</div>
        </div>
      </div>
    </div>`,
  props: { source: String, state: String, job: String, memory: String, shows: String },
  emits: ["follow"],
  data: () => ({ tip: null, drawn: null }),
  mounted() {
    const zr = this.chart.getZr();
    zr.on("mousemove", (event) => this.ghost || this.point(this.taskAt(event)));
    zr.on("click", (event) => this.follow(this.taskAt(event)));
    this.chart.on("datazoom", () => {
      this.point(null);
      sessionStorage.setItem(this.memory, JSON.stringify(this.view().map(this.axis.instant)));
    });
    this.$watch(() => this.source, this.load, { immediate: true });
    this.$watch(() => this.state, () => this.drawn === this.source && this.arrange());
    this.$watch(() => this.job, () => this.plan && (this.draw(), this.revealJob()));
    this.$watch(() => this.shows, () => this.plan && (this.point(null), this.lay(this.view())));
  },
  methods: {
    async load(source) {
      const reply = await fetch(source);
      const planned = reply.ok && (await reply.json());
      if (!planned || source !== this.source || this.chart.isDisposed()) return;
      this.planned = planned;
      this.clock = clock(planned.zone);
      this.letGo();
      this.point(null);
      this.arrange();
      this.revealJob();
      this.drawn = source;
    },
    // `planned` is the plan as the server made it. `plan` has what has been entered since, and what is done.
    arrange() {
      const state = JSON.parse(this.state);
      const tasks = this.planned.tasks.map((task, number) => ({ ...task, number }));
      const jobs = [...this.planned.jobs];
      for (const [number, row, start, work, end, crew] of state.tasks) Object.assign(tasks[number], { row, start, work, end, crew });
      for (const [number, due, fate, late] of state.jobs) jobs[number] = { ...jobs[number], due, fate, late };
      for (const [flag, numbers] of Object.entries({ done: state.done, pinned: state.pins, changed: state.moved })) {
        for (const number of numbers) tasks[number][flag] = true;
      }
      let end = this.planned.end;
      for (const task of tasks) {
        task.late = task.jobs.some((job) => jobs[job].late);
        end = Math.max(end, task.end + 300);
      }
      const before = this.plan && { view: this.view().map(this.axis.instant), row: this.zoomOf(2).startValue, now: this.plan.now };
      this.axis = folding(state.folds);
      this.queues = queuesOf(tasks, this.planned.lanes, state.closed, this.axis.place);
      this.plan = { ...this.planned, ...state, tasks, bars: this.queues.flat(), jobs, end };
      const again = (old) => this.plan.bars.find((bar) => bar.number === old.number && bar.need === old.need) ?? tasks[old.number];
      const pointed = this.pointed && again(this.pointed);
      this.whole = [this.plan.start, end].map(this.axis.place);
      const kept = before && Math.abs(before.now - state.now) < 3600 ? before.view : JSON.parse(sessionStorage.getItem(this.memory));
      this.lay(kept?.map(this.axis.place) ?? (state.now ? this.aroundNow() : this.whole), before?.row);
      if (this.held) this.held.task = again(this.held.task);
      if (pointed) this.reveal([pointed]), this.point(pointed);
    },
    aroundNow() {
      const [first, last] = this.whole;
      const width = AROUND_NOW[0] + AROUND_NOW[1];
      const from = Math.max(Math.min(this.axis.place(this.plan.now) - AROUND_NOW[0], last - width), first);
      return [from, Math.min(from + width, last)];
    },
    resized() {
      if (this.plan) this.lay(this.view(), this.zoomOf(2).startValue);
    },
    lay([startValue, endValue], row = 0) {
      const [{ lanes }, [start, end]] = [this.plan, this.whole];
      const machines = lanes.filter((lane) => !lane.isResource).length;
      const [first, last] = { machines: [0, machines], people: [machines, lanes.length] }[machines < lanes.length && this.shows] ?? [0, lanes.length];
      this.rowsShown = Math.min(last - first, Math.max(1, Math.floor((this.chart.getHeight() - GRID.top - GRID.bottom) / LEAST_ROW_HEIGHT)));
      const firstRow = Math.min(Math.max(row, first), last - this.rowsShown);
      const slider = { type: "slider", filterMode: "none", showDetail: false, showDataShadow: false, brushSelect: false,
        borderColor: "transparent", backgroundColor: colour("faint"), fillerColor: colour("hatch") };
      const range = { startValue, endValue, minValueSpan: SHORTEST_VIEW };
      this.chart.setOption({
        animation: false,
        grid: { ...GRID, outerBoundsMode: "none" },
        xAxis: { type: "value", min: start, max: end, show: false },
        yAxis: { type: "category", inverse: true, data: lanes.map((_, row) => row), show: false },
        dataZoom: [
          { type: "inside", xAxisIndex: 0, filterMode: "none", throttle: 20, ...range },
          { ...slider, xAxisIndex: 0, height: 10, bottom: 10, ...range },
          { ...slider, yAxisIndex: 0, width: 10, right: 6, show: this.rowsShown < last - first, zoomLock: true,
            startValue: firstRow, endValue: firstRow + this.rowsShown - 1 },
        ],
        series: this.series(),
      }, { notMerge: true });
    },
    series() {
      const job = this.plan.jobs.findIndex(({ id }) => id === this.job);
      const own = (bars) => bars.filter((bar) => bar.jobs.includes(job));
      this.followed = job < 0 ? null : { ...this.plan.jobs[job], tasks: own(this.plan.tasks), bars: own(this.plan.bars) };
      const renderItem = ({ coordSys: { x, y, width, height } }, api) => {
        const [first, last] = this.view();
        const { place } = this.axis; // read once: what hangs on `this` is slow to reach
        const [rowHeight, firstRow] = [height / this.rowsShown, this.zoomOf(2).startValue];
        const half = Math.min(rowHeight * 0.4, 22);
        const middle = (row) => y + (row - firstRow + 0.5) * rowHeight;
        this.frame = {
          left: x, right: x + width, top: y, bottom: y + height, rowHeight, firstRow,
          from: this.axis.instant(first), to: this.axis.instant(last), seconds: last - first, half,
          at: (place) => x + ((place - first) / (last - first)) * width,
          x: (instant) => x + ((place(instant) - first) / (last - first)) * width,
          instant: (at) => this.axis.instant(first + ((at - x) / width) * (last - first)),
          y: middle,
          // A bar's middle, and half its height.
          band: ({ row, level, levels }) => (levels > 1 ? [middle(row) + ((2 * level + 1) / levels - 1) * (half + 1), Math.max((half + 1) / levels - 0.5, 0.3)] : [middle(row), half]),
        };
        return picture(this.frame, this.plan, this.clock, this.followed);
      };
      return [{ type: "custom", silent: true, clip: false, data: [[this.whole[0], 0]], renderItem }];
    },
    draw() {
      this.chart.setOption({ series: this.series() });
    },
    zoomOf(index) {
      return this.chart.getOption().dataZoom[index];
    },
    view() {
      return [this.zoomOf(0).startValue, this.zoomOf(0).endValue];
    },
    show(from, to) {
      const [first, last] = this.whole;
      const width = Math.min(Math.max(to - from, SHORTEST_VIEW), last - first);
      const startValue = Math.min(Math.max((from + to - width) / 2, first), last - width);
      this.chart.dispatchAction({ type: "dataZoom", dataZoomIndex: 0, startValue, endValue: startValue + width });
    },
    zoom(factor) {
      const [{ from, to }, [first, last]] = [this.frame, this.view()];
      const route = this.followed?.tasks.filter((task) => task.start <= to && task.end >= from) ?? [];
      const [a, b] = this.pointed ? [this.pointed.start, this.pointed.start] : [route[0]?.start ?? from, route.at(-1)?.end ?? to];
      const middle = (this.axis.place(a) + this.axis.place(b)) / 2;
      this.show(middle - (last - first) / factor / 2, middle + (last - first) / factor / 2);
    },
    fit() {
      this.show(...this.whole);
    },
    fitNow() {
      if (this.plan.now) this.show(...this.aroundNow());
    },
    fitJob() {
      const tasks = this.followed?.tasks ?? [];
      const [from, to] = [Math.min(...tasks.map(({ start }) => start)), Math.max(...tasks.map(({ end }) => end))].map(this.axis.place);
      if (tasks.length) this.show(from - (to - from) / 5, to + (to - from) / 5);
    },
    // Moves the view only if none of these tasks is in it.
    reveal(tasks) {
      const { from, to, seconds, firstRow } = this.frame;
      if (!tasks.some((task) => task.start <= to && task.end >= from)) {
        this.show(this.axis.place(tasks[0].start) - seconds / 2, this.axis.place(tasks[0].start) + seconds / 2);
      }
      if (!tasks.some(({ row }) => row >= firstRow && row < firstRow + this.rowsShown)) {
        const startValue = Math.min(tasks[0].row, this.queues.length - this.rowsShown);
        this.chart.dispatchAction({ type: "dataZoom", dataZoomIndex: 2, startValue, endValue: startValue + this.rowsShown - 1 });
      }
    },
    revealJob() {
      if (this.followed?.tasks.length) this.reveal(this.followed.bars);
    },
    // `depth` says how far down in the lane, from 0 to 1.
    nearest(row, instant, depth = 0) {
      const gap = (task) => Math.max(task.start - instant, instant - task.end, 0) + (task.levels ? Math.abs((task.level + 0.5) / task.levels - depth) : 0);
      return this.queues[row]?.reduce((best, task) => (best && gap(best) <= gap(task) ? best : task), null);
    },
    taskAt({ offsetX, offsetY }) {
      if (!this.frame) return null;
      const { left, right, top, bottom, rowHeight, firstRow, x, instant } = this.frame;
      if (offsetX < left || offsetX > right || offsetY < top || offsetY > bottom) return null;
      const task = this.nearest(firstRow + Math.floor((offsetY - top) / rowHeight), instant(offsetX), ((offsetY - top) / rowHeight) % 1);
      return task && x(task.start) - 3 <= offsetX && offsetX <= x(task.end) + 3 ? task : null;
    },
    named(task) {
      return task.material ? `Sheet ${task.label}` : task.label;
    },
    // Where a tip goes, for what reaches from a to b at this height.
    beside(a, b, middle) {
      const { left, right, top, bottom, half } = this.frame;
      return {
        ...(middle > (top + bottom) / 2 + half ? { bottom: `${bottom + GRID.bottom - middle + half + 8}px` } : { top: `${middle + half + 8}px` }),
        ...(a > (left + right) / 2 ? { right: `${right + GRID.right - b}px` } : { left: `${Math.max(a, left)}px` }),
      };
    },
    point(task) {
      if (task === this.pointed) return;
      this.pointed = task;
      if (!task) return (this.tip = null);
      const { left, right, x, band } = this.frame;
      const [a, b, [middle, above]] = [Math.max(x(task.start), left), Math.min(x(task.end), right), band(task)];
      const [{ lanes }, whole] = [this.plan, this.plan.tasks[task.number]];
      const crew = whole.crew?.map(([row, isForSetup]) => `${lanes[row].id}${isForSetup ? " for the setup" : ""}`).join(", ");
      const jobs = task.jobs.slice(0, JOBS_IN_A_TIP).map((job) => this.plan.jobs[job]);
      const more = task.jobs.length - jobs.length;
      const half = above + 2;
      this.tip = {
        box: { left: `${a - 2}px`, width: `${b - a + 4}px`, top: `${middle - half}px`, height: `${2 * half}px` },
        place: this.beside(a, b, middle),
        lines: [
          `${this.named(task)} on ${lanes[whole.row].id}${task.done ? ", done" : ""}`,
          task.material ?? jobs[0].labels.join(" · "),
          this.clock.span(task.start, task.end),
          ...(crew ? [`With ${crew}`] : []),
          ...(task.setup ? [task.setup] : []),
          ...jobs.map((job) => (task.material ? `${[job.id, ...job.labels.slice(0, 1)].join(" · ")}: ${job.fate}` : job.fate)),
          ...(more ? [`and ${more} more`] : []),
        ],
      };
    },
    // On a sheet: its latest job, and then each of the others in turn.
    follow(task) {
      const ids = task ? task.jobs.map((job) => this.plan.jobs[job].id) : [];
      if (task) this.$emit("follow", ids[(ids.indexOf(this.job) + 1) % ids.length]);
    },
    move(along, across) {
      let task = this.pointed;
      if (!task) task = this.followed?.tasks[0] ?? this.plan.bars.find(({ start }) => start >= Math.max(this.frame.from, this.plan.settled)) ?? this.plan.tasks.at(-1);
      else if (along) task = this.queues[task.row][this.queues[task.row].indexOf(task) + along];
      else {
        let row = task.row + across;
        while (this.queues[row]?.length === 0) row += across;
        task = this.nearest(row, task.start);
      }
      if (task) this.reveal([task]), this.point(task);
    },
    press(event) {
      if ((event.ctrlKey || event.metaKey) && event.key === "z") return event.preventDefault(), this.$emit("undo");
      const go = event.shiftKey ? this.shift : this.move;
      const action = {
        ArrowLeft: () => go(-1, 0),
        ArrowRight: () => go(1, 0),
        ArrowUp: () => go(0, -1),
        ArrowDown: () => go(0, 1),
        Enter: () => this.follow(this.pointed),
        Escape: () => (this.held ? this.letGo() : this.$emit("follow", "")),
        "+": () => this.zoom(2),
        "=": () => this.zoom(2),
        "-": () => this.zoom(0.5),
        0: this.fit,
        j: this.fitJob,
        n: this.fitNow,
      }[event.key];
      if (!action || !this.plan || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      const pointed = this.pointed;
      action();
      if (!this.pointed && pointed) this.reveal([pointed]), this.point(pointed);
    },
  },
};
