// The row of totals above the map.
import type { ComponentChildren } from "preact";
import { to } from "../address";
import { vpnStates, type Summary } from "../api/types";
import { count, number, percent, rate, rateParts } from "../format";
import { fullerArc, loadOf, useNetwork } from "../network";
import { Bar } from "../ui/parts";

interface TileProps {
  title: string;
  figure: ComponentChildren;
  unit?: string;
  children?: ComponentChildren;
}

function Tile({ title, figure, unit, children }: TileProps) {
  return (
    <div class="tile" role="group" aria-label={title}>
      <span class="kicker">{title}</span>
      <strong>
        {figure} {unit && <small>{unit}</small>}
      </strong>
      <div class="beside">{children}</div>
    </div>
  );
}

function Saving({ held_mbps: held, pipe_mbps: pipes, pending }: Summary["saving"]) {
  if (pending > 0) return <>Comparing with pipes…</>;
  if (pipes === 0) return <>Nothing to compare with pipes</>;
  const most = Math.max(held, pipes);
  return (
    <div class="versus">
      <Bar share={held / most} tone="held" />
      <b>{held < pipes ? `${percent(1 - held / pipes)} less than pipes` : "no less than pipes"}</b>
      <Bar share={pipes / most} tone="plain" />
      <span>{rate(pipes)} as pipes</span>
    </div>
  );
}

export function Totals({ summary }: { summary?: Summary }) {
  const spans = [...useNetwork().spans.values()];
  const fullest = spans.map(fullerArc).sort((a, b) => loadOf(b) - loadOf(a))[0];
  const links = (state: string) => spans.filter((span) => span.state === state).length;
  const { unconfirmed = 0, orphans = 0 } = summary ?? {};
  // The count of active VPNs includes any that are unconfirmed.
  const toneOf = (state: string): string =>
    state === "active" && unconfirmed > 0 ? "unconfirmed" : state;
  const [held, unit] = summary ? rateParts(summary.reserved_mbps) : ["–"];
  return (
    <section class="totals" aria-label="Totals">
      <Tile title="VPNs" figure={summary ? number(summary.vpns) : "–"}>
        {summary?.vpns === 0 && "None yet"}
        {vpnStates
          .filter((state) => summary?.states[state])
          .map((state) => (
            <a key={state} class={`state ${toneOf(state)}`} href={to.vpns({ state })}>
              {number(summary?.states[state] ?? 0)} {state}
            </a>
          ))}
        {unconfirmed > 0 && (
          <a class="state unconfirmed" href={to.vpns({ state: "unconfirmed" })}>
            {number(unconfirmed)} unconfirmed
          </a>
        )}
      </Tile>
      <Tile title="Bandwidth held" figure={held} unit={unit}>
        {summary && <Saving {...summary.saving} />}
      </Tile>
      <Tile title="Fullest link" figure={fullest ? percent(loadOf(fullest)) : "–"}>
        {fullest && fullest.reserved_mbps > 0 && (
          <a href={to.link(fullest.link)}>
            {fullest.from} → {fullest.to}
          </a>
        )}
      </Tile>
      <Tile title="Links up" figure={number(links("up"))} unit={`of ${number(spans.length)}`}>
        {["down", "drained"].filter(links).map((state) => (
          <span key={state} class={`state ${state}`}>
            {number(links(state))} {state}
          </span>
        ))}
      </Tile>
      <Tile title="Agents" figure={summary?.agents ?? "–"}>
        {summary && !summary.leading && <span class="state warn">not the leader</span>}
        {summary?.leading && (
          <span class={summary.agents > 0 ? "state good" : "state bad"}>
            {summary.agents > 0 ? "connected" : "changes wait"}
          </span>
        )}
        {orphans > 0 && (
          <a class="state warn" href={to.network()}>
            {count(orphans, "orphan")}
          </a>
        )}
      </Tile>
    </section>
  );
}
