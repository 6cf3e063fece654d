// Plots a hose's size, as a stepped line, over the traffic that it carried.
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { briefly, tersely } from "../format";
import { useSize } from "./size";

export type Samples = [seconds: number[], hose: number[], traffic: number[]];

const height = 120;

function options(width: number): uPlot.Options {
  // Colours are read at each redraw, so that the plot follows the theme.
  const colour =
    (name: string, alpha = "") =>
    () =>
      getComputedStyle(document.documentElement).getPropertyValue(name).trim() + alpha;
  const axis = {
    font: "11px Inter, sans-serif",
    stroke: colour("--soft"),
    grid: { stroke: colour("--line"), width: 1 },
    ticks: { show: false },
  };
  const clock = (seconds: number) => new Date(seconds * 1000).toLocaleTimeString("en-GB");
  const line = {
    points: { show: false },
    value: (_: uPlot, v: number | null) => (v === null ? "" : tersely(v)),
  };
  return {
    width,
    height,
    padding: [8, 24, 0, 0],
    cursor: { y: false, drag: { x: false } },
    scales: { y: { range: (_plot, _least, most) => [0, most * 1.1 || 1] } },
    axes: [
      { ...axis, size: 22, space: 80, values: (_plot, times) => times.map(clock) },
      { ...axis, size: 42, space: 24, values: (_plot, rates) => rates.map(briefly) },
    ],
    series: [
      { class: "unseen" },
      {
        ...line,
        label: "hose",
        stroke: colour("--text"),
        width: 1.5,
        paths: uPlot.paths.stepped?.({ align: 1 }),
      },
      { ...line, label: "traffic", stroke: colour("--held"), fill: colour("--held", "40") },
    ],
  };
}

export function Plot({ title, samples }: { title: string; samples: Samples }) {
  const frame = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>();
  const { width } = useSize(frame);
  useEffect(() => {
    if (!frame.current || width === 0) return;
    const made = new uPlot(options(width), [[], [], []], frame.current);
    const themeWatcher = new MutationObserver(() => made.redraw(false, true));
    themeWatcher.observe(document.documentElement, { attributeFilter: ["data-theme"] });
    plot.current = made;
    return () => {
      themeWatcher.disconnect();
      made.destroy();
    };
  }, [width]);
  useEffect(() => plot.current?.setData(samples), [samples, width]);

  const [, hose, traffic] = samples;
  const now = `${tersely(traffic.at(-1) ?? 0)} in a hose of ${tersely(hose.at(-1) ?? 0)} Mbit/s`;
  return (
    <figure class="plot">
      <figcaption>
        <b>{title}</b> <small>{now}</small>
      </figcaption>
      <div ref={frame} aria-hidden="true" />
    </figure>
  );
}
