// Moving a task in the Gantt chart, by mouse or keys. The server says what a place costs. A Vue mixin.
const LEAST_DRAG = 5; // pixels

export const dragging = {
  emits: ["attempt", "move", "undo"],
  data: () => ({ ghost: null, verdict: null }),
  beforeUnmount() {
    this.letGo();
  },
  methods: {
    inChart({ clientX, clientY }) {
      const { x, y } = this.$refs.canvas.getBoundingClientRect();
      return { offsetX: clientX - x, offsetY: clientY - y };
    },
    // Anywhere but on a task that is still to start, a drag moves the view.
    grab(event) {
      const from = this.inChart(event);
      const task = event.button === 0 && this.taskAt(from);
      if (!task || task.start < this.plan.settled || task.done) return;
      event.stopPropagation();
      this.$el.focus();
      this.held = { task, from, lead: from.offsetX - this.frame.x(task.start) };
      window.addEventListener("mousemove", this.carry);
      window.addEventListener("mouseup", this.release);
    },
    carry(event) {
      const { task, from, lead } = this.held;
      const { offsetX, offsetY } = this.inChart(event);
      if (!this.ghost && Math.hypot(offsetX - from.offsetX, offsetY - from.offsetY) < LEAST_DRAG) return;
      const { left, right, top, bottom, rowHeight, firstRow, half, x, y, instant } = this.frame;
      const row = firstRow + Math.floor((Math.min(Math.max(offsetY, top), bottom - 1) - top) / rowHeight);
      const pointer = Math.min(Math.max(offsetX, left), right);
      const covering = (at) => !this.plan.lanes[row].stacks && this.queues[row].find((one) => one.number !== task.number && one.start <= at && at < one.end);
      // On another task it goes before or after that one. In a gap it goes where its own start is.
      const [under, own] = [covering(instant(pointer)), Math.round(instant(pointer - lead) / 60) * 60];
      const isBefore = under && pointer < (x(under.start) + x(under.end)) / 2;
      const other = under || covering(own);
      const at = !other ? own : isBefore ? other.start : other.end - 1;
      this.point(null);
      this.ghost = {
        box: { left: `${pointer - lead}px`, width: `${Math.max(x(task.end) - x(task.start), 4)}px`, top: `${y(row) - half}px`, height: `${2 * half}px` },
        caret: { left: `${x(at) - 1}px`, top: `${y(row) - rowHeight / 2}px`, height: `${rowHeight}px` },
        place: this.beside(pointer - lead, pointer, y(row)),
        title: `${this.named(task)} to ${this.plan.lanes[row].id}${other ? `, ${isBefore ? "before" : "after"} ${other.label}` : ` at ${this.clock.moment(at)}`}`,
      };
      this.held.drop = { task: task.number, from: task.row, row, at, id: `${task.number} ${row} ${at}` };
      this.attempt();
    },
    // One question at a time, so that a slow answer is followed by the latest place and not by all on the way.
    attempt() {
      const drop = this.held?.drop;
      if (!drop || drop.id === this.verdict?.id) return;
      this.verdict = null;
      if (!this.asked) this.$emit("attempt", (this.asked = drop));
    },
    answer(id, words, mood) {
      this.asked = null;
      if (this.held) this.verdict = { id, words, mood };
      this.attempt();
    },
    release() {
      const { task, drop } = this.held;
      this.letGo();
      drop ? this.$emit("move", drop) : this.follow(task);
    },
    letGo() {
      window.removeEventListener("mousemove", this.carry);
      window.removeEventListener("mouseup", this.release);
      this.held = this.ghost = this.verdict = this.asked = null;
    },
    // One place along its queue, or to the next lane.
    shift(along, across) {
      const task = this.pointed;
      if (!task) return;
      const { lanes } = this.plan;
      const neighbour = this.queues[task.row][this.queues[task.row].indexOf(task) + along];
      const row = task.row + across;
      if (along && neighbour) this.$emit("move", { task: task.number, from: task.row, row, at: along < 0 ? neighbour.start : neighbour.end - 1 });
      if (across && lanes[row]) this.$emit("move", { task: task.number, from: task.row, row, at: task.start });
    },
  },
};
