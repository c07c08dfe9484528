// What the charts share: their colours, their life cycle, and tooltips in which a name stays text.
import { echarts } from "nicegui-echart";

const style = getComputedStyle(document.documentElement);
export const colour = (name) => style.getPropertyValue(`--${name}`).trim();
export const font = (size, weight = 400) => `${weight} ${size}px Roboto, sans-serif`;
export const number = (value) => value.toLocaleString("en-GB", { maximumSignificantDigits: 6 });

export function axis(name, more = {}) {
  return {
    type: "value",
    name,
    scale: true,
    splitNumber: 4,
    nameTextStyle: { color: colour("muted"), fontSize: 12, align: "left" },
    axisLine: { show: false },
    axisTick: { show: false },
    axisLabel: { color: colour("muted"), fontSize: 11, formatter: number, hideOverlap: true },
    splitLine: { lineStyle: { color: colour("faint") } },
    ...more,
  };
}

export function lines(texts) {
  return texts.map((text) => Object.assign(document.createElement("div"), { textContent: text }));
}

// A Vue mixin. The component draws into `this.chart`, and has an element with the ref "canvas".
export const charted = {
  mounted() {
    const canvas = this.$refs.canvas;
    this.chart = echarts.init(canvas);
    this.chart.setOption({ textStyle: { fontFamily: "Roboto, sans-serif" } });
    this.observer = new ResizeObserver(() => {
      if (canvas.clientWidth === this.chart.getWidth() && canvas.clientHeight === this.chart.getHeight()) return;
      this.chart.resize();
      this.resized?.();
    });
    this.observer.observe(canvas);
  },
  beforeUnmount() {
    this.observer.disconnect();
    this.chart.dispose();
  },
};
