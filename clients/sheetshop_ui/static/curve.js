// One measure of the search over its seconds, and the level that the earliest-due-date policy reaches.
import { axis, charted, colour, lines, number } from "/static/chart.js";

export default {
  mixins: [charted],
  template: `<div ref="canvas" class="chart curve" role="img" :aria-label="model.name + ', during the search'"
    :data-points="model.points.length"></div>`,
  props: { model: Object },
  mounted() {
    this.$watch(() => this.model, this.draw, { immediate: true });
  },
  methods: {
    draw() {
      const { name, points, baseline, seconds } = this.model;
      const level = baseline === null ? [] : [0, seconds].map((second) => [second, baseline]);
      this.chart.setOption({
        animation: false,
        grid: { left: 52, right: 64, top: 30, bottom: 24 },
        xAxis: axis("", {
          min: 0,
          max: seconds,
          splitLine: { show: false },
          axisLabel: { color: colour("muted"), fontSize: 11, formatter: "{value} s", hideOverlap: true },
        }),
        yAxis: axis(name, { splitNumber: 2, nameTextStyle: { color: colour("muted"), align: "left", padding: [0, 0, 0, -40] } }),
        tooltip: {
          trigger: "axis",
          className: "tip",
          formatter: ([{ value }]) => lines([number(value[1]), `after ${number(value[0])} s`]),
        },
        series: [
          {
            type: "line",
            step: "end",
            data: points.map((point) => [...point]),
            showSymbol: points.length === 1,
            color: colour("accent"),
          },
          {
            type: "line",
            data: level,
            showSymbol: false,
            tooltip: { show: false },
            lineStyle: { color: colour("late"), width: 1.5, type: "dashed" },
            endLabel: { show: true, formatter: "Due-date\norder", color: colour("ink") },
          },
        ],
      });
    },
  },
};
