// The map's legend, which explains either one VPN's marks or the colours for load.
import { percent } from "../format";
import { bandLimits } from "../network";
import { Badge } from "./links";
import type { Scene } from "./scene";

function States({ states }: { states: string[] }) {
  return states.map((state) => (
    <span key={state}>
      <svg width="16" height="16" aria-hidden="true">
        <Badge x={8} y={8} state={state} />
      </svg>
      {state}
    </span>
  ));
}

export function Legend({ scene }: { scene: Scene }) {
  if (scene.reservations) {
    return (
      <div class="legend">
        <span>
          <i class="swatch held" /> Mbit/s reserved
        </span>
        <span>
          <i class="swatch hose" /> hose: ↑ sends ↓ receives
        </span>
      </div>
    );
  }
  return (
    <div class="legend">
      <span>Booked, each way</span>
      <span class="scale">
        <span class="idle">0</span>
        {bandLimits.map((limit, i) => (
          <span key={i} class={`band-${i}`}>
            {limit < 1 ? `<${percent(limit)}` : "more"}
          </span>
        ))}
      </span>
      <States states={["down", "drained", ...(scene.failedLinks ? ["supposed"] : [])]} />
    </div>
  );
}
