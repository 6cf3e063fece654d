// The topology together with its current load, which the views share through a context.
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Arc, Link, Node, Topology } from "./api/types";
import { groupBy } from "./format";
import type { Layout } from "./map/layout";

/** A link with the load and state of its two arcs: from a to b, and from b to a. */
export interface Span {
  link: Link;
  arcs: [Arc, Arc];
  state: Arc["state"];
}

export interface Network {
  topology: Topology;
  layout: Layout;
  nodes: Map<string, Node>;
  spans: Map<string, Span>;
  drainedNodes: Set<string>;
}

export function spansOf(topology: Topology, arcs: Arc[]): Map<string, Span> {
  const byLink = groupBy(arcs, (arc) => arc.link);
  const spans = new Map<string, Span>();
  for (const link of topology.links) {
    const [out, back] = [link.a, link.b].map((end) =>
      byLink.get(link.name)?.find((arc) => arc.from === end),
    );
    if (!out || !back) continue; // the topology was replaced between the two requests
    spans.set(link.name, {
      link,
      arcs: [out, back],
      state: out.state === "up" ? back.state : out.state,
    });
  }
  return spans;
}

export function loadOf(lane: { reserved_mbps: number; capacity_mbps: number }): number {
  return lane.capacity_mbps > 0 ? lane.reserved_mbps / lane.capacity_mbps : 0;
}

export const fullerArc = ({ arcs: [out, back] }: Span) => (loadOf(back) > loadOf(out) ? back : out);

/** The upper limit of load for each colour. */
export const bandLimits = [0.1, 0.25, 0.5, 0.8, Infinity];

export function bandOf(load: number): string {
  return load === 0 ? "idle" : `band-${bandLimits.findIndex((limit) => load < limit)}`;
}

export function srlgsOf(link: Link): string[] {
  return [...new Set([...(link.srlgs ?? []), ...(link.reverse?.srlgs ?? [])])];
}

export const NetworkContext = createContext<Network | undefined>(undefined);

export function useNetwork(): Network {
  const network = useContext(NetworkContext);
  if (!network) throw new Error("the network is not loaded yet");
  return network;
}
