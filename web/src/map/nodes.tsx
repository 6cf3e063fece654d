// Draws the routers, and the labels that lie on top of the map.
import { useNetwork } from "../network";
import { lineHeight, placeLabels } from "./labels";
import { Badge } from "./links";
import type { Drawing, Scene } from "./scene";

export function Nodes({ drawing, scene }: { drawing: Drawing; scene: Scene }) {
  const { nodes, drainedNodes, layout } = useNetwork();
  const sites = new Set(scene.sites?.map((site) => site.pe));
  const radius = 4.6 * drawing.weight;
  const isRinged = (name: string) => sites.has(name) || name === scene.chosenNode;
  return (
    <g stroke-width={1.8 * drawing.weight}>
      {[...drawing.points]
        .sort(([a], [b]) => Number(isRinged(a)) - Number(isRinged(b)))
        .map(([name, { x, y }]) => {
          const isGuess = layout.guessed.has(name);
          const kind = `node ${nodes.get(name)?.role ?? ""} ${isGuess ? "guessed" : ""}`;
          return (
            <g key={name} data-node={name}>
              <title>{isGuess ? `${name} (has no coordinates)` : name}</title>
              <circle class="reach" cx={x} cy={y} r={radius * 2.2} />
              {isRinged(name) && <circle class="ring" cx={x} cy={y} r="11" />}
              <circle
                class={isRinged(name) ? "node site" : kind}
                cx={x}
                cy={y}
                r={isRinged(name) ? 6 : radius}
              />
              {drainedNodes.has(name) && <Badge x={x} y={y} state="drained" />}
              {scene.failedNodes?.includes(name) && <Badge x={x} y={y} state="supposed" />}
            </g>
          );
        })}
    </g>
  );
}

export function Labels({ drawing, scene }: { drawing: Drawing; scene: Scene }) {
  return placeLabels(drawing, scene).map(({ kind, name, lines, box }, i) => (
    <g key={i} class={`label ${kind}`} {...{ [kind === "rate" ? "data-link" : "data-node"]: name }}>
      {kind === "rate" && <rect {...box} rx="7" />}
      {lines.map((line, row) => (
        <text key={row} x={box.x + box.width / 2} y={box.y + 11 + row * lineHeight}>
          {line}
        </text>
      ))}
    </g>
  ));
}
