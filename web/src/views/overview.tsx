// The home view: what needs attention, what hoses save, the fullest links and the latest events.
import { to } from "../address";
import type { Summary } from "../api/types";
import { count, rate } from "../format";
import { polyline, step } from "../map/geometry";
import { fullerArc, loadOf, useNetwork } from "../network";
import { Empty, Paged, Section, ViewLayout, State } from "../ui/parts";
import { UnreachedPes } from "./agents";
import { EventList } from "./events";
import { ArcTable } from "./link";
import { Orphans } from "./orphans";
import { VpnList } from "./vpns";

const hub = { x: 70, y: 44 };
const sites = [0, 1, 2, 3, 4, 5].map((i) => {
  const { x, y } = step({ x: 0, y: 0 }, (i * Math.PI) / 3, 42);
  return { x: hub.x + 1.35 * x, y: hub.y + y };
});
const mesh = sites.flatMap((a, i) => sites.slice(0, i).map((b) => polyline([a, b]))).join("");
const star = sites.map((site) => polyline([site, hub])).join("");

function Sketch({ kind, lines }: { kind: string; lines: string }) {
  return (
    <svg class={kind} viewBox="0 0 140 88" aria-hidden="true">
      <path d={lines} />
      {kind === "hoses" && <ellipse cx={hub.x} cy={hub.y} rx="24" ry="16" />}
      {sites.map(({ x, y }, i) => (
        <circle key={i} cx={x} cy={y} r="5" />
      ))}
    </svg>
  );
}

function HosesAgainstPipes({ saving }: { saving?: Summary["saving"] }) {
  const figures = saving?.pending === 0 && saving.pipe_mbps > 0 ? saving : undefined;
  return (
    <Section title="Why hoses">
      <div class="sketches">
        <figure>
          <Sketch kind="pipes" lines={mesh} />
          <figcaption>
            <b>As pipes{figures && `: ${rate(figures.pipe_mbps)}`}</b>
            <small>Each pair of sites books for its own worst case.</small>
          </figcaption>
        </figure>
        <figure>
          <Sketch kind="hoses" lines={star} />
          <figcaption>
            <b>As hoses{figures && `: ${rate(figures.held_mbps)}`}</b>
            <small>Each site books what it sends and receives, to anyone.</small>
          </figcaption>
        </figure>
      </div>
    </Section>
  );
}

function OutOfService() {
  const { spans, drainedNodes } = useNetwork();
  const parts = [
    ...[...spans.values()]
      .filter(({ state }) => state !== "up")
      .map(({ link: { name, a, b }, state }) => ({
        name,
        state,
        href: to.link(name),
        note: `${a} – ${b}`,
      })),
    ...[...drainedNodes].map((name) => ({
      name,
      state: "drained",
      href: to.node(name),
      note: "router",
    })),
  ];
  if (parts.length === 0) return null;
  return (
    <Section title="Out of service">
      <Paged items={parts} size={5}>
        {(page) => (
          <ul class="rows">
            {page.map(({ name, state, href, note }) => (
              <li key={href}>
                <span>
                  <a href={href}>{name}</a> <small>{note}</small>
                </span>
                <State of={state} />
              </li>
            ))}
          </ul>
        )}
      </Paged>
    </Section>
  );
}

export function Overview({ summary }: { summary?: Summary }) {
  const { topology, spans } = useNetwork();
  const booked = [...spans.values()].map(fullerArc).filter((arc) => arc.reserved_mbps > 0);
  const fullest = booked.sort((a, b) => loadOf(b) - loadOf(a)).slice(0, 5);
  const size = `${count(topology.nodes.length, "router")} · ${count(topology.links.length, "link")}`;
  return (
    <ViewLayout title={topology.name || "Network"} status={<small>{size}</small>}>
      <OutOfService />
      <UnreachedPes />
      {Boolean(summary?.unconfirmed) && (
        <Section title="Unconfirmed VPNs">
          <VpnList unconfirmed limit={5} />
        </Section>
      )}
      {Boolean(summary?.orphans) && <Orphans />}
      <HosesAgainstPipes saving={summary?.saving} />
      <Section title="Fullest links">
        {fullest.length > 0 ? <ArcTable arcs={fullest} /> : <Empty>Nothing is booked yet.</Empty>}
      </Section>
      <Section title="Latest events" aside={<a href={to.events()}>All events</a>}>
        <EventList limit={6} />
      </Section>
    </ViewLayout>
  );
}
