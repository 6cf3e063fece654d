// Draws links as a network weather map does: each half shows the direction that leaves its node.
import type { Arc } from "../api/types";
import { percent, rate } from "../format";
import { bandOf, loadOf } from "../network";
import { angle, arrow, median, polyline } from "./geometry";
import type { Drawing, DrawnLink, Scene } from "./scene";

const maxStrands = 4;
const sides = [0, 1] as const;

const lineOf = ({ ends, middle }: DrawnLink) => polyline([ends[0], middle, ends[1]]);

function describe({ span: { link, arcs, state } }: DrawnLink): string {
  const way = (arc: Arc) =>
    `${arc.from} → ${arc.to}: ${rate(arc.reserved_mbps)} of ${rate(arc.capacity_mbps)}, ` +
    percent(loadOf(arc));
  return [state === "up" ? link.name : `${link.name} (${state})`, ...arcs.map(way)].join("\n");
}

/** Draws a link coloured by its load. A small bundle has one strand for each component. */
function Booked({ link, width, weight }: { link: DrawnLink; width: number; weight: number }) {
  const { span, ends, middle } = link;
  const strandsOf = (arc: Arc) =>
    arc.components && arc.components.length <= maxStrands ? arc.components : [arc];
  const count = strandsOf(span.arcs[0]).length;
  const pitch = count > 1 ? 3.6 * weight : width + 1;
  return (
    <>
      {sides.map((side) =>
        strandsOf(span.arcs[side]).map((lane, i, all) => {
          const shift = (i - (all.length - 1) / 2) * pitch * (side ? -1 : 1);
          return (
            <path
              key={`${side} ${i}`}
              class={`half ${lane.state === "up" ? bandOf(loadOf(lane)) : lane.state}`}
              d={arrow(ends[side], middle, pitch - Math.min(1, pitch / 4), shift)}
            />
          );
        }),
      )}
      {span.arcs[0].components && (
        <ellipse
          class="tie"
          rx={3 * weight}
          ry={(count * pitch) / 2 + 3 * weight}
          transform={`translate(${middle.x} ${middle.y}) rotate(${(angle(...ends) * 180) / Math.PI})`}
        />
      )}
    </>
  );
}

/** Draws a link whose width shows what one VPN reserves in each direction. */
function Held({ link: { held, ends, middle }, perMbps }: { link: DrawnLink; perMbps: number }) {
  const widthOf = (mbps: number) => (mbps > 0 ? 2 + mbps * perMbps : 1);
  return sides.map((side) => (
    <path key={side} class="half held" d={arrow(ends[side], middle, widthOf(held?.[side] ?? 0))} />
  ));
}

export function Badge({ x, y, state }: { x: number; y: number; state: string }) {
  return (
    <g class={`badge ${state}`} transform={`translate(${x} ${y})`}>
      <circle r="8" />
      <path d={state === "drained" ? "M-2-3.5v7M2-3.5v7" : "M-3-3l6 6M3-3l-6 6"} />
    </g>
  );
}

export function Links({ drawing, scene }: { drawing: Drawing; scene: Scene }) {
  const { links, weight } = drawing;
  const most = links.reduce((rate, { held = [] }) => Math.max(rate, ...held), 0);
  const usual = median(links.map(({ span }) => span.link.capacity_mbps)) || 1;
  const widthOf = ({ span }: DrawnLink) =>
    weight * Math.min(7, Math.max(2.6, 4.2 * (span.link.capacity_mbps / usual) ** 0.3));
  const stateOf = (link: DrawnLink) => (link.isFailed ? "supposed" : link.span.state);
  // Links are drawn in rising rank, so that the most important ones end up on top.
  const rank = (link: DrawnLink) => {
    if (stateOf(link) !== "up") return 3;
    return link.held ? 2 : Math.max(...link.span.arcs.map(loadOf));
  };
  const halos = (names: string[] | undefined, kind: string) =>
    links
      .filter(({ span }) => names?.includes(span.link.name))
      .map((link) => <path key={link.span.link.name} class={`halo ${kind}`} d={lineOf(link)} />);

  const body = (link: DrawnLink) => {
    if (stateOf(link) !== "up") {
      return (
        <>
          <path class={`broken ${stateOf(link)}`} d={lineOf(link)} />
          <Badge {...link.middle} state={stateOf(link)} />
        </>
      );
    }
    if (link.held) return <Held link={link} perMbps={(10 * Math.min(1, weight)) / most} />;
    if (scene.reservations)
      return <path class="faded" d={lineOf(link)} stroke-width={1.3 * weight} />;
    return <Booked link={link} width={widthOf(link)} weight={weight} />;
  };

  return (
    <g>
      {halos(scene.traced, "traced")}
      {halos(scene.bottlenecks, "bottleneck")}
      {[...links]
        .sort((a, b) => rank(a) - rank(b))
        .map((link) => (
          <g key={link.span.link.name} data-link={link.span.link.name} data-state={stateOf(link)}>
            <title>{describe(link)}</title>
            <path class="reach" d={lineOf(link)} stroke-width={14 * weight} />
            {body(link)}
          </g>
        ))}
    </g>
  );
}
