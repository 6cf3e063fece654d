// Points and boxes in the plane, with y growing downward.

export interface Point {
  x: number;
  y: number;
}

export interface Box extends Point {
  width: number;
  height: number;
}

export const distance = (a: Point, b: Point) => Math.hypot(b.x - a.x, b.y - a.y);
export const angle = (from: Point, to: Point) => Math.atan2(to.y - from.y, to.x - from.x);

/** Returns the point at a distance from `from`, in a direction that is given in radians. */
export function step(from: Point, direction: number, length: number): Point {
  return { x: from.x + Math.cos(direction) * length, y: from.y + Math.sin(direction) * length };
}

export function centre(points: Point[]): Point {
  const mean = (axis: "x" | "y") => points.reduce((sum, p) => sum + p[axis], 0) / points.length;
  return { x: mean("x"), y: mean("y") };
}

export function boundsOf(points: Point[]): Box {
  if (points.length === 0) return { x: 0, y: 0, width: 0, height: 0 };
  const [xs, ys] = [points.map((p) => p.x), points.map((p) => p.y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}

export function boxAround({ x, y }: Point, width: number, height = width): Box {
  return { x: x - width / 2, y: y - height / 2, width, height };
}

export function overlap(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

export function median(values: number[]): number | undefined {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

export function polyline(points: Point[]): string {
  return `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
}

/** Returns the SVG path of a band that narrows to a point at `tip`, moved sideways by `shift`. */
export function arrow(tail: Point, tip: Point, width: number, shift = 0): string {
  const heading = angle(tail, tip);
  const aside = (point: Point, by: number) => step(point, heading + Math.PI / 2, shift + by);
  const neck = step(tip, heading, -Math.min(width * 1.3 + 1, distance(tail, tip) / 2));
  const half = width / 2;
  const outline = [aside(tail, half), aside(neck, half), aside(tip, 0)];
  return `${polyline([...outline, aside(neck, -half), aside(tail, -half)])}Z`;
}
