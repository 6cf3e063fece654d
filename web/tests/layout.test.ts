// The layout of nodes, with coordinates and without. These tests need no browser.
import { expect, test } from "@playwright/test";
import type { Node } from "../src/api/types";
import { distance } from "../src/map/geometry";
import { layOut } from "../src/map/layout";

/** Lays out a chain of the nodes, and returns the distance between two of them. */
function chain(nodes: Node[]) {
  const links = nodes.slice(1).map(({ name }, i) => ({
    name,
    a: nodes[i]?.name ?? "",
    b: name,
    capacity_mbps: 1,
    cost: 1,
    delay_ms: 0,
  }));
  const { points } = layOut({ name: "chain", nodes, links });
  const at = (name: string) => points.get(name) ?? { x: NaN, y: NaN };
  return (a: string, b: string) => distance(at(a), at(b));
}

test("a network across the date line is drawn in one piece", () => {
  const between = chain([
    { name: "Sydney", lat: -33.9, lon: 151.2 },
    { name: "Suva", lat: -18.1, lon: 178.4 },
    { name: "Apia", lat: -13.8, lon: -171.8 },
  ]);
  expect(between("Suva", "Apia")).toBeLessThan(between("Sydney", "Suva"));
});

test("a node without coordinates stands between its neighbours, and twins stand apart", () => {
  const between = chain([
    { name: "Lisbon", lat: 38.7, lon: -9.1 },
    { name: "Paris", lat: 48.9, lon: 2.4 },
    { name: "unknown" },
    { name: "Berlin", lat: 52.5, lon: 13.4 },
    { name: "Berlin 2", lat: 52.5, lon: 13.4 },
  ]);
  expect(between("unknown", "Berlin")).toBeLessThan(between("Lisbon", "Paris"));
  expect(between("unknown", "Paris")).toBeLessThan(between("Lisbon", "Paris"));
  expect(between("Berlin", "Berlin 2")).toBeGreaterThan(10);
});

test("without coordinates, neighbours stand nearer than strangers", () => {
  const between = chain(Array.from("abcdefgh", (name) => ({ name })));
  expect(between("a", "b")).toBeGreaterThan(10);
  expect(between("a", "h")).toBeGreaterThan(2 * between("a", "b"));
});

test("a lone node has a place", () => {
  expect(chain([{ name: "a", lat: 1, lon: 1 }])("a", "a")).toBe(0);
});
