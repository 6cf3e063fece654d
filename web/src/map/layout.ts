// Positions the nodes: geographically if at least half have coordinates, and otherwise with a
// force-directed layout.
import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";
import { geoAzimuthalEqualArea, geoBounds, geoNaturalEarth1, type GeoProjection } from "d3-geo";
import type { Node, Topology } from "../api/types";
import { groupBy } from "../format";
import { boundsOf, centre, distance, median, step, type Box, type Point } from "./geometry";

export interface Layout {
  points: Map<string, Point>;
  bounds: Box;
  /** The median length of a link, in the units of `points`. */
  typicalLink: number;
  projection?: GeoProjection;
  /** In a geographic layout, the nodes that have no coordinates and so were placed by guess. */
  guessed: Set<string>;
}

interface Body extends Point {
  name: string;
  fx?: number;
  fy?: number;
}

type Located = Node & { lat: number; lon: number };

const mapSize = 1000;
const goldenAngle = Math.PI * (3 - Math.sqrt(5));

const isLocated = (node: Node): node is Located => node.lat !== undefined && node.lon !== undefined;

/** Sets up a force simulation. More nodes get fewer ticks, so that the layout is always quick. */
function springSimulation(bodies: Body[], links: Topology["links"], length: number, work: number) {
  const ticks = Math.ceil(Math.min(300, Math.max(10, work / bodies.length)));
  const springs = links.map(({ a, b }) => ({ source: a, target: b }));
  const pull = forceLink<Body, (typeof springs)[number]>(springs).id((body) => body.name);
  const simulation = forceSimulation(bodies)
    .stop()
    .alphaDecay(1 - 0.005 ** (1 / ticks))
    .force("links", pull.distance(length));
  return { simulation, ticks };
}

function bySprings({ nodes, links }: Topology): Map<string, Point> {
  const bodies = nodes.map(({ name }) => ({ name, x: NaN, y: NaN }));
  const { simulation, ticks } = springSimulation(bodies, links, 30, 40_000);
  simulation
    .force("apart", forceManyBody().strength(-120).theta(1.1))
    .force("x", forceX().strength(0.04))
    .force("y", forceY().strength(0.04))
    .force("room", forceCollide(16))
    .tick(ticks);
  return new Map(bodies.map(({ name, x, y }) => [name, { x, y }]));
}

function projectionFor(nodes: Located[]): GeoProjection {
  const coordinates = nodes.map(({ lon, lat }) => [lon, lat]);
  const [[west, south], [east, north]] = geoBounds({ type: "MultiPoint", coordinates });
  const width = (east - west + 360) % 360; // a network may lie across the date line
  const [lon, lat] = [west + width / 2, (south + north) / 2];
  const projection =
    width > 120
      ? geoNaturalEarth1().rotate([-lon, 0])
      : geoAzimuthalEqualArea().rotate([-lon, -lat]);
  // The extra point gives a non-zero size to a network whose nodes are all in one place.
  coordinates.push([lon + 0.01, lat]);
  return projection.fitSize([mapSize, mapSize], { type: "MultiPoint", coordinates });
}

function typicalLength({ links }: Topology, points: Map<string, Point>): number {
  const lengths = links.map(({ a, b }) => {
    const [from, to] = [points.get(a), points.get(b)];
    return from && to ? distance(from, to) : 0;
  });
  return median(lengths.filter((length) => length > 0)) ?? mapSize / 5;
}

/** Spreads nodes that have the same position, such as the routers of one city, around a circle. */
function fanOut(points: Map<string, Point>, radius: number): void {
  for (const colocated of groupBy(points, ([, { x, y }]) => `${x} ${y}`).values()) {
    if (colocated.length === 1) continue;
    colocated.forEach(([name, point], i) => {
      points.set(name, step(point, (2 * Math.PI * i) / colocated.length, radius));
    });
  }
}

/** Returns the point, of twelve on a circle, that is farthest from the nearest of `others`. */
function leastCrowdedPoint(middle: Point, radius: number, others: Point[]): Point {
  const clearance = (place: Point) => Math.min(...others.map((other) => distance(place, other)));
  return Array.from({ length: 12 }, (_, i) => step(middle, (i * Math.PI) / 6, radius)).reduce(
    (best, place) => (clearance(place) > clearance(best) ? place : best),
  );
}

/** Places the nodes that lack coordinates near their neighbours. The other nodes stay fixed. */
function placeTheRest(topology: Topology, points: Map<string, Point>, length: number): void {
  const known = new Map(points);
  const middle = centre([...known.values()]);
  const ends = topology.links.flatMap(({ a, b }) => [[a, b] as const, [b, a] as const]);
  const neighbours = groupBy(ends, ([near]) => near);
  const around = (name: string) => (neighbours.get(name) ?? []).map(([, far]) => far);
  const placesOf = (names: string[]) => names.flatMap((name) => points.get(name) ?? []);

  // A Map's iterator also visits what is added on the way, so this is a breadth-first search.
  for (const placed of points.keys()) {
    for (const name of around(placed).filter((far) => !points.has(far))) {
      const near = around(name);
      points.set(
        name,
        leastCrowdedPoint(centre(placesOf(near)), length / 2, placesOf(near.flatMap(around))),
      );
    }
  }
  const bodies = topology.nodes.map(({ name }, i): Body => {
    const start = points.get(name) ?? step(middle, i * goldenAngle, mapSize / 2);
    return { name, ...start, fx: known.get(name)?.x, fy: known.get(name)?.y };
  });
  const loose = topology.links.filter(({ a, b }) => !known.has(a) || !known.has(b));
  const { simulation, ticks } = springSimulation(bodies, loose, length * 0.7, 10_000);
  simulation.force("apart", forceCollide(length / 4)).tick(ticks);
  for (const { name, x, y } of bodies) points.set(name, { x, y });
}

function onMap(topology: Topology, located: Located[], projection: GeoProjection) {
  const points = new Map<string, Point>();
  for (const { name, lon, lat } of located) {
    const [x, y] = projection([lon, lat]) ?? [0, 0];
    points.set(name, { x, y });
  }
  const length = typicalLength(topology, points);
  fanOut(points, length / 8);
  if (located.length < topology.nodes.length) placeTheRest(topology, points, length);
  return points;
}

export function layOut(topology: Topology): Layout {
  const located = topology.nodes.filter(isLocated);
  const isMap = located.length > 0 && located.length >= topology.nodes.length / 2;
  const projection = isMap ? projectionFor(located) : undefined;
  const points = projection ? onMap(topology, located, projection) : bySprings(topology);
  const guessed = topology.nodes.filter((node) => isMap && !isLocated(node));
  return {
    points,
    projection,
    bounds: boundsOf([...points.values()]),
    typicalLink: typicalLength(topology, points),
    guessed: new Set(guessed.map((node) => node.name)),
  };
}
