// Chooses which labels to show and where, so that they cover neither each other nor the nodes.
import { briefly, groupBy, sum, tersely } from "../format";
import { angle, boxAround, centre, overlap, step, type Box, type Point } from "./geometry";
import type { Drawing, DrawnLink, Scene } from "./scene";

export interface Label {
  kind: "node" | "site" | "rate";
  /** The node or link that it belongs to. */
  name: string;
  lines: string[];
  box: Box;
}

export const lineHeight = 14;
const cellSize = 64;
const longestName = 20;
/** The eight directions in which a label may lie from its node, in order of preference. */
const compass = [0, 4, 6, 2, 7, 1, 5, 3].map((eighth) => (eighth * Math.PI) / 4);

/** The boxes that are already taken, indexed by grid cell so that overlap tests stay fast. */
class OccupiedSpace {
  private readonly cells = new Map<string, Box[]>();

  private *cellsUnder(box: Box): Generator<Box[]> {
    for (let x = Math.floor(box.x / cellSize); x * cellSize <= box.x + box.width; x++) {
      for (let y = Math.floor(box.y / cellSize); y * cellSize <= box.y + box.height; y++) {
        const cell = this.cells.get(`${x} ${y}`) ?? [];
        this.cells.set(`${x} ${y}`, cell);
        yield cell;
      }
    }
  }

  isFree(box: Box): boolean {
    return ![...this.cellsUnder(box)].some((cell) => cell.some((other) => overlap(box, other)));
  }

  take(box: Box): void {
    for (const cell of this.cellsUnder(box)) cell.push(box);
  }
}

function shorten(name: string): string {
  const letters = Array.from(name);
  return letters.length > longestName ? `${letters.slice(0, longestName - 1).join("")}…` : name;
}

// Estimates a text's width, because measuring thousands of texts at each zoom step is too slow.
function widthOf(line: string): number {
  const widthOfLetter = (c: string) => {
    if (c > "\u2e7f") return 12; // CJK and later blocks
    return /[A-Zmw↑↓]/.test(c) ? 9 : 6.4;
  };
  return sum(Array.from(line), widthOfLetter);
}

function padded({ x, y, width, height }: Box): Box {
  return { x: x - 3, y: y - 1, width: width + 6, height: height + 2 };
}

const figure = (mbps: number) => (mbps < 100_000 ? tersely(mbps) : briefly(mbps));

/** Returns the boxes where a node's label could go, starting with those farthest from its links. */
function placesAround(point: Point, lines: string[], gap: number, headings: number[]): Box[] {
  const [width, height] = [Math.max(...lines.map(widthOf)), lines.length * lineHeight];
  const crowding = (way: number) => sum(headings, (h) => Math.max(0, Math.cos(way - h)) ** 4);
  return compass
    .map((way) => ({ way, crowded: crowding(way) }))
    .sort((a, b) => a.crowded - b.crowded)
    .map(({ way }) => {
      const { x, y } = step(point, way, gap);
      const [right, down] = [Math.round(Math.cos(way)), Math.round(Math.sin(way))];
      return boxAround({ x: x + (right * width) / 2, y: y + (down * height) / 2 }, width, height);
    });
}

/** Returns one rate label for a link's middle, or one for each half if the directions differ. */
function ratesOf({ span, held, ends, middle }: DrawnLink): Label[] {
  if (!held) return [];
  const label = (mbps: number, at: Point): Label => ({
    kind: "rate",
    name: span.link.name,
    lines: [figure(mbps)],
    box: boxAround(at, widthOf(figure(mbps)) + 8, lineHeight + 1),
  });
  if (held[0] === held[1]) return [label(held[0], middle)];
  const used = ([0, 1] as const).filter((i) => held[i] > 0);
  return used.map((i) => label(held[i], centre([ends[i], middle, middle])));
}

/** Places labels greedily in order of importance, and drops those that find no free space. */
export function placeLabels({ points, links, weight }: Drawing, scene: Scene): Label[] {
  const sites = groupBy(scene.sites ?? [], (site) => site.pe);
  const exits = groupBy(
    links.flatMap(({ span: { link }, ends, middle, held }) =>
      [link.a, link.b].map((node, i) => ({ node, held, way: angle(ends[i] ?? middle, middle) })),
    ),
    (exit) => exit.node,
  );
  const isSubject = (name: string) =>
    sites.has(name) || name === scene.chosenNode || scene.failedNodes?.includes(name) === true;

  const rates = links.flatMap(ratesOf);
  const [occupied, rateBoxes] = [new OccupiedSpace(), new OccupiedSpace()];
  for (const { box } of rates) rateBoxes.take(padded(box));
  const labels: Label[] = [];
  const place = (label: Omit<Label, "box">, places: Box[]) => {
    const free = places.filter((each) => occupied.isFree(each));
    const box = free.find((each) => rateBoxes.isFree(each)) ?? free[0];
    if (!box) return;
    occupied.take(padded(box));
    labels.push({ ...label, box });
  };
  const placeName = ([name, point]: [string, Point]) => {
    const here = sites.get(name);
    const total = (way: "send_mbps" | "receive_mbps") => figure(sum(here ?? [], (s) => s[way]));
    const lines = [shorten(name)];
    if (here) lines.push(`↑${total("send_mbps")} ↓${total("receive_mbps")}`);
    // A link that the VPN uses counts three times, so that names keep clear of it.
    const ways = (exits.get(name) ?? []).flatMap(({ way, held }) => (held ? [way, way, way] : way));
    const places = placesAround(point, lines, isSubject(name) ? 15 : 4 + 5 * weight, ways);
    place({ kind: isSubject(name) ? "site" : "node", name, lines }, places);
  };

  // The nodes that the view is about are labelled first, and their labels may cover other nodes.
  const subjects = [...points].filter(([name]) => isSubject(name));
  for (const [, point] of subjects) occupied.take(boxAround(point, 18));
  for (const link of links) {
    if (link.isFailed || link.span.state !== "up") occupied.take(boxAround(link.middle, 16));
  }
  subjects.forEach(placeName);
  for (const label of rates) place(label, [label.box]);

  const degree = (name: string) => exits.get(name)?.length ?? 0;
  const others = [...points].filter(([name]) => !isSubject(name));
  for (const [, point] of others) occupied.take(boxAround(point, 8 * weight));
  others.sort(([a], [b]) => degree(b) - degree(a));
  // A crowded map names only its best-connected nodes, and more as the user zooms in.
  const hubs = scene.sites?.length && others.length > 100 ? 20 : 60;
  others.slice(0, Math.ceil(Math.max(hubs, others.length * weight ** 4))).forEach(placeName);
  return labels;
}
