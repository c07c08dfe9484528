// The front, with the earliest-due-date point beside it. A point is {id, x, y, lines}.
import { axis, charted, colour, lines } from "/static/chart.js";

const STEPS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Home: -Infinity, End: Infinity };

// Where EDD lies far above the front, the axis leaves out the gap: or the front would be a flat line.
function upright(points, baseline) {
  const values = points.map((point) => point.y);
  const [low, high, far] = [Math.min(...values), Math.max(...values), baseline[0]?.y];
  if (!(high > low && far - high > 2 * (high - low))) return { breaks: [], min: null, max: null, interval: null };
  const least = Math.max((high - low) / 5, (far - low) / 200); // a trifle must not look like a trade
  const power = 10 ** Math.floor(Math.log10(least));
  const interval = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const round = (value, steps) => Number(((Math.floor(value / interval) + steps) * interval).toPrecision(12));
  return {
    interval,
    min: round(low, 0),
    max: round(far, 1),
    breaks: [{ start: round(high, 1), end: round(far, 0), gap: "7%" }],
    breakArea: { expandOnClick: false, zigzagZ: 0, itemStyle: { color: colour("ground"), borderColor: colour("hatch"), borderType: "solid", opacity: 1 } },
  };
}

export default {
  mixins: [charted],
  template: `<div ref="canvas" class="chart front" role="application" :tabindex="picked ? 0 : -1" @keydown="step"
    aria-label="The plans to choose from. The arrow keys pick a plan." :data-points="model.points.length"></div>`,
  props: { model: Object, picked: String, compared: String },
  emits: ["pick", "compare"],
  mounted() {
    // The nearest point counts, since a planner should not have to hit a dot.
    this.chart.getZr().on("click", ({ offsetX, offsetY, event }) => {
      const distance = (point) => {
        const [x, y] = this.chart.convertToPixel("grid", [point.x, point.y]);
        return Math.hypot(x - offsetX, y - offsetY);
      };
      const [nearest] = [...this.model.points, ...this.model.baseline].sort((a, b) => distance(a) - distance(b));
      if (nearest?.id && distance(nearest) < 30) this.$emit(event.shiftKey ? "compare" : "pick", nearest.id);
    });
    this.$watch(() => [this.model, this.picked, this.compared], this.draw, { immediate: true });
  },
  methods: {
    step(event) {
      if (!(event.key in STEPS)) return;
      event.preventDefault();
      const points = this.model.points;
      const place = points.findIndex((point) => point.id === this.picked) + STEPS[event.key];
      const next = points[Math.min(Math.max(place, 0), points.length - 1)];
      if (next?.id) this.$emit("pick", next.id);
    },
    draw() {
      const { points, baseline, xName, yName } = this.model;
      const data = (some) => some.map((point) => ({ value: [point.x, point.y], lines: [...point.lines] }));
      const label = (text, position) => ({ show: true, formatter: text, position, color: colour("ink"), fontWeight: 500 });
      const ring = (id, text, itemStyle) => ({
        type: "scatter",
        silent: true,
        symbolSize: 19,
        z: 5,
        data: data([...points, ...baseline].filter((point) => id && point.id === id)),
        itemStyle: { color: "transparent", borderColor: colour("ink"), opacity: 1, ...itemStyle },
        label: { ...label(text, "top"), offset: [14, 0] },
      });
      const picked = [...points, ...baseline].find((point) => point.id === this.picked);
      const isOnBaseline = baseline.some(({ x, y }) => x === picked?.x && y === picked?.y); // which has a label
      const gap = ["8%", "12%"];
      this.chart.setOption({
        animationDuration: 0,
        animationDurationUpdate: 180,
        grid: { left: 46, right: 16, top: 32, bottom: 42 },
        xAxis: axis(xName, { nameLocation: "middle", nameGap: 25, boundaryGap: gap, ...this.model.xAxis, nameTextStyle: { color: colour("muted") } }),
        yAxis: axis(yName, {
          boundaryGap: ["0%", "6%"],
          nameTextStyle: { color: colour("muted"), align: "left", padding: [0, 0, 0, -34] },
          ...upright(points, baseline),
        }),
        tooltip: { confine: true, className: "tip", formatter: ({ data }) => lines(data.lines) },
        series: [
          {
            type: "line",
            data: data(points),
            symbol: "circle",
            symbolSize: 9,
            showAllSymbol: true,
            itemStyle: { color: colour("accent"), borderColor: "white", borderWidth: 1 },
            lineStyle: { color: colour("work"), width: this.model.joined ? 1.5 : 0 },
          },
          {
            type: "scatter",
            data: data(baseline),
            symbol: "diamond",
            symbolSize: 13,
            itemStyle: { color: colour("late"), opacity: 1 },
            label: { ...label("Due-date order", "top"), distance: 10 },
          },
          ring(this.picked, isOnBaseline ? "" : "Picked", { borderWidth: 2 }),
          ring(this.compared, "", { borderWidth: 1.5, borderType: [3, 2] }),
        ],
      });
    },
  },
};
