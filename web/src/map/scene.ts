// Describes what a view wants on the map, and computes its positions at one scale.
import type { Reservation, Site } from "../api/types";
import { groupBy, sum } from "../format";
import type { Network, Span } from "../network";
import { angle, centre, distance, step, type Point } from "./geometry";

export interface Scene {
  /** One VPN's reservations. If they are not given, links are coloured by their total load. */
  reservations?: Reservation[];
  sites?: Pick<Site, "pe" | "send_mbps" | "receive_mbps">[];
  /** The links to highlight, such as a selected link or a route. */
  traced?: string[];
  bottlenecks?: string[];
  /** The links and nodes that a what-if supposes to have failed. */
  failedLinks?: string[];
  failedNodes?: string[];
  chosenNode?: string;
}

export interface DrawnLink {
  span: Span;
  ends: [Point, Point];
  /** Where the two directions meet. Parallel links bend apart here. */
  middle: Point;
  /** The Mbit/s that the scene's VPN reserves from a to b, and from b to a. */
  held?: [number, number];
  isFailed: boolean;
}

export interface Drawing {
  points: Map<string, Point>;
  links: DrawnLink[];
  /** The factor for the size of marks. It is about 1 on a sparse map, and less on a dense one. */
  weight: number;
}

export function draw(network: Network, scene: Scene, scale: number): Drawing {
  const points = new Map<string, Point>();
  for (const [name, { x, y }] of network.layout.points) {
    points.set(name, { x: x * scale, y: y * scale });
  }
  const crowding = (network.spans.size / 100) ** 0.25;
  const room = (network.layout.typicalLink * scale) / 70 / Math.max(1, crowding);
  const weight = Math.min(1.15, Math.max(0.4, room));
  const reservations = groupBy(scene.reservations ?? [], (row) => row.link);
  const [failedLinks, failedNodes] = [new Set(scene.failedLinks), new Set(scene.failedNodes)];

  const links: DrawnLink[] = [];
  const pairs = groupBy(network.spans.values(), ({ link }) => [link.a, link.b].sort().join("\n"));
  for (const parallel of pairs.values()) {
    parallel.forEach((span, i) => {
      const { name, a, b } = span.link;
      const [from, to] = [points.get(a), points.get(b)];
      if (!from || !to) return;
      const across = (a < b ? angle(from, to) : angle(to, from)) + Math.PI / 2;
      const gap = Math.min(22, 6 + distance(from, to) / 6);
      const rows = reservations.get(name);
      const heldFrom = (end: string) => sum(rows ?? [], (row) => (row.from === end ? row.mbps : 0));
      links.push({
        span,
        ends: [from, to],
        middle: step(centre([from, to]), across, (i - (parallel.length - 1) / 2) * gap),
        held: rows && [heldFrom(a), heldFrom(b)],
        isFailed: failedLinks.has(name) || failedNodes.has(a) || failedNodes.has(b),
      });
    });
  }
  return { points, links, weight };
}
