// The Gantt chart: its data, zoom, mouse and keys. gantt_drawing.js paints it.
import { charted, colour } from "/static/chart.js";
import { clock } from "/static/clock.js";
import { picture } from "/static/gantt_drawing.js";

const GRID = { left: 104, right: 24, top: 28, bottom: 32 };
const LEAST_ROW_HEIGHT = 26;
const SHORTEST_VIEW = 300; // seconds
const JOBS_IN_A_TIP = 6;

export default {
  mixins: [charted],
  template: `
    <div class="gantt" role="application" tabindex="0" @keydown="press" @blur="point(null)" @mouseleave="point(null)"
      aria-label="Gantt chart. Arrow keys move between tasks, Enter follows a job, plus and minus zoom, 0 shows all, J the job."
      :data-drawn="drawn" :style="{ '--cursor': tip ? 'pointer' : 'grab' }">
      <div ref="canvas" class="chart"></div>
      <div v-if="tip" class="gantt-cursor" :style="tip.box"></div>
      <div aria-live="polite">
        <div v-if="tip" class="tip gantt-tip" :style="tip.place"><div v-for="line in tip.lines">{{ line }}</div></div>
      </div>
    </div>`,
  props: { source: String, job: String, pins: Array, memory: String },
  emits: ["follow"],
  data: () => ({ tip: null, drawn: null }),
  mounted() {
    const zr = this.chart.getZr();
    zr.on("mousemove", (event) => this.point(this.taskAt(event)));
    zr.on("click", (event) => this.follow(this.taskAt(event)));
    this.chart.on("datazoom", () => {
      this.point(null);
      sessionStorage.setItem(this.memory, JSON.stringify(this.view()));
    });
    this.$watch(() => this.source, this.load, { immediate: true });
    this.$watch(() => JSON.stringify([this.job, this.pins]), () => this.plan && (this.draw(), this.revealJob()));
  },
  methods: {
    async load(source) {
      const reply = await fetch(source);
      const plan = reply.ok && (await reply.json());
      if (!plan || source !== this.source || this.chart.isDisposed()) return;
      this.plan = plan;
      this.clock = clock(plan.zone);
      this.queues = plan.machines.map(() => []);
      for (const task of plan.tasks) {
        this.queues[task.row].push(task);
        task.pause = plan.machines[task.row].closed.find(([shuts]) => task.start < shuts && shuts < task.end)?.[0];
      }
      this.point(null);
      this.lay(JSON.parse(sessionStorage.getItem(this.memory)) ?? [plan.start, plan.end]);
      this.revealJob();
      this.drawn = source;
    },
    resized() {
      if (this.plan) this.lay(this.view());
    },
    lay([startValue, endValue]) {
      const { machines, start, end } = this.plan;
      this.rowsShown = Math.min(machines.length, Math.max(1, Math.floor((this.chart.getHeight() - GRID.top - GRID.bottom) / LEAST_ROW_HEIGHT)));
      const slider = { type: "slider", filterMode: "none", showDetail: false, showDataShadow: false, brushSelect: false,
        borderColor: "transparent", backgroundColor: colour("faint"), fillerColor: colour("hatch") };
      const range = { startValue, endValue, minValueSpan: SHORTEST_VIEW };
      this.chart.setOption({
        animation: false,
        grid: { ...GRID, outerBoundsMode: "none" },
        xAxis: { type: "value", min: start, max: end, show: false },
        yAxis: {
          type: "category", inverse: true, data: machines.map((machine) => machine.id), axisLine: { show: false }, axisTick: { show: false },
          axisLabel: { color: colour("ink"), fontFamily: "Roboto, sans-serif", interval: 0, width: GRID.left - 18, overflow: "truncate", align: "left", margin: GRID.left - 12 },
        },
        dataZoom: [
          { type: "inside", xAxisIndex: 0, filterMode: "none", throttle: 20, ...range },
          { ...slider, xAxisIndex: 0, height: 12, bottom: 12, ...range },
          { ...slider, yAxisIndex: 0, width: 10, right: 6, show: this.rowsShown < machines.length, zoomLock: true,
            startValue: 0, endValue: this.rowsShown - 1 },
        ],
        series: this.series(),
      }, { notMerge: true });
    },
    series() {
      const job = this.plan.jobs.findIndex(({ id }) => id === this.job);
      const tasks = this.plan.tasks.filter((task) => task.jobs.includes(job));
      this.followed = job < 0 ? null : { ...this.plan.jobs[job], tasks };
      const renderItem = ({ coordSys: { x, y, width, height } }, api) => {
        const [from, to] = this.view();
        const [rowHeight, firstRow] = [height / this.rowsShown, this.zoomOf(2).startValue];
        this.frame = {
          left: x, right: x + width, top: y, bottom: y + height, from, to, rowHeight, firstRow,
          x: (instant) => x + ((instant - from) / (to - from)) * width,
          y: (row) => y + (row - firstRow + 0.5) * rowHeight,
        };
        return picture(this.frame, this.plan, this.clock, this.followed, this.pins);
      };
      return [{ type: "custom", silent: true, clip: false, data: [[this.plan.start, 0]], renderItem }];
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
      const width = Math.min(Math.max(to - from, SHORTEST_VIEW), this.plan.end - this.plan.start);
      const startValue = Math.min(Math.max((from + to - width) / 2, this.plan.start), this.plan.end - width);
      this.chart.dispatchAction({ type: "dataZoom", dataZoomIndex: 0, startValue, endValue: startValue + width });
    },
    zoom(factor) {
      const [from, to] = this.view();
      const route = this.followed?.tasks.filter((task) => task.start <= to && task.end >= from) ?? [];
      const middle = this.pointed?.start ?? ((route[0]?.start ?? from) + (route.at(-1)?.end ?? to)) / 2;
      this.show(middle - (to - from) / factor / 2, middle + (to - from) / factor / 2);
    },
    fit() {
      this.show(this.plan.start, this.plan.end);
    },
    fitJob() {
      const tasks = this.followed?.tasks ?? [];
      const [from, to] = [Math.min(...tasks.map(({ start }) => start)), Math.max(...tasks.map(({ end }) => end))];
      if (tasks.length) this.show(from - (to - from) / 5, to + (to - from) / 5);
    },
    // Moves the view only if none of these tasks is in it.
    reveal(tasks) {
      const { from, to, firstRow } = this.frame;
      if (!tasks.some((task) => task.start <= to && task.end >= from)) {
        this.show(tasks[0].start - (to - from) / 2, tasks[0].start + (to - from) / 2);
      }
      if (!tasks.some(({ row }) => row >= firstRow && row < firstRow + this.rowsShown)) {
        const startValue = Math.min(tasks[0].row, this.queues.length - this.rowsShown);
        this.chart.dispatchAction({ type: "dataZoom", dataZoomIndex: 2, startValue, endValue: startValue + this.rowsShown - 1 });
      }
    },
    revealJob() {
      if (this.followed?.tasks.length) this.reveal(this.followed.tasks);
    },
    nearest(row, instant) {
      const gap = (task) => Math.max(task.start - instant, instant - task.end, 0);
      return this.queues[row]?.reduce((best, task) => (best && gap(best) <= gap(task) ? best : task), null);
    },
    taskAt({ offsetX, offsetY }) {
      if (!this.frame) return null;
      const { left, right, top, bottom, from, to, rowHeight, firstRow, x } = this.frame;
      if (offsetX < left || offsetX > right || offsetY < top || offsetY > bottom) return null;
      const task = this.nearest(firstRow + Math.floor((offsetY - top) / rowHeight), from + ((offsetX - left) / (right - left)) * (to - from));
      return task && x(task.start) - 3 <= offsetX && offsetX <= x(task.end) + 3 ? task : null;
    },
    point(task) {
      if (task === this.pointed) return;
      this.pointed = task;
      if (!task) return (this.tip = null);
      const { left, right, x, y, rowHeight } = this.frame;
      const [a, b, middle] = [Math.max(x(task.start), left), Math.min(x(task.end), right), y(task.row)];
      const jobs = task.jobs.slice(0, JOBS_IN_A_TIP).map((job) => this.plan.jobs[job]);
      const more = task.jobs.length - jobs.length;
      const half = Math.min(rowHeight * 0.3, 14) + 2;
      this.tip = {
        box: { left: `${a - 2}px`, width: `${b - a + 4}px`, top: `${middle - half}px`, height: `${2 * half}px` },
        place: { top: `${middle + half + 6}px`, ...(a > (left + right) / 2 ? { right: `${right + GRID.right - b}px` } : { left: `${a}px` }) },
        lines: [
          `${task.isSheet ? "Sheet " : ""}${task.label} on ${this.plan.machines[task.row].id}`,
          this.clock.span(task.start, task.end),
          ...(task.setup ? [task.setup] : []),
          ...jobs.map((job) => (task.isSheet ? `${job.id}: ${job.fate}` : job.fate)),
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
      if (!task) task = this.followed?.tasks[0] ?? this.plan.tasks.find(({ end }) => end >= this.frame.from);
      else if (along) task = this.queues[task.row][this.queues[task.row].indexOf(task) + along];
      else {
        let row = task.row + across;
        while (this.queues[row]?.length === 0) row += across;
        task = this.nearest(row, task.start);
      }
      if (task) this.reveal([task]), this.point(task);
    },
    press(event) {
      const action = {
        ArrowLeft: () => this.move(-1, 0),
        ArrowRight: () => this.move(1, 0),
        ArrowUp: () => this.move(0, -1),
        ArrowDown: () => this.move(0, 1),
        Enter: () => this.follow(this.pointed),
        Escape: () => this.$emit("follow", ""),
        "+": () => this.zoom(2),
        "=": () => this.zoom(2),
        "-": () => this.zoom(0.5),
        0: this.fit,
        j: this.fitJob,
      }[event.key];
      if (!action || !this.plan || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      const pointed = this.pointed;
      action();
      if (!this.pointed && pointed) this.reveal([pointed]), this.point(pointed);
    },
  },
};
