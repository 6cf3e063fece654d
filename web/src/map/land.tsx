// Draws Natural Earth's coastlines and borders, from the world-atlas package. They are loaded after
// the network is first drawn, and only if the layout is geographic.
import { geoPath } from "d3-geo";
import { useEffect, useState } from "preact/hooks";
import { feature, mesh } from "topojson-client";
import type { GeometryCollection, Topology } from "topojson-specification";
import atlasAddress from "world-atlas/countries-50m.json?url";
import type { Layout } from "./layout";

type Atlas = Topology<Record<"land" | "countries", GeometryCollection>>;

interface Outlines {
  land: string;
  borders: string;
}

const traced = new WeakMap<Layout, Outlines>();

async function trace(layout: Layout): Promise<void> {
  if (!layout.projection || traced.has(layout)) return;
  const atlas = (await (await fetch(atlasAddress)).json()) as Atlas;
  const { x, y, width, height } = layout.bounds;
  const margin = 2 * Math.max(width, height, 1000);
  const path = geoPath(
    layout.projection.precision(0).clipExtent([
      [x - margin, y - margin],
      [x + width + margin, y + height + margin],
    ]),
  ).digits(1);
  traced.set(layout, {
    land: path(feature(atlas, atlas.objects.land)) ?? "",
    borders: path(mesh(atlas, atlas.objects.countries, (a, b) => a !== b)) ?? "",
  });
}

export function Land({ layout, scale }: { layout: Layout; scale: number }) {
  const [, setTried] = useState<Layout>();
  useEffect(() => {
    // A failure is ignored, because the map is still useful without its background.
    const redraw = () => setTried(layout);
    trace(layout).then(redraw, redraw);
  }, [layout]);

  const outlines = traced.get(layout);
  if (!outlines) return null;
  return (
    <g transform={`scale(${scale})`}>
      <path class="land" d={outlines.land} />
      <path class="borders" d={outlines.borders} />
    </g>
  );
}
