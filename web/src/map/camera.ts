// Pans and zooms the map by pointer, touch and keyboard. The position is kept across views.
import { select } from "d3-selection";
import { zoom, zoomIdentity, type D3ZoomEvent, type ZoomTransform } from "d3-zoom";
import type { RefObject } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import { useSize } from "../ui/size";
import { boundsOf, type Box, type Point } from "./geometry";
import type { Layout } from "./layout";

export interface Camera {
  /** A layout point is drawn at `point * scale + offset`. The scale is 0 until it is measured. */
  scale: number;
  offset: Point;
  zoomBy: (factor: number) => void;
  panBy: (x: number, y: number) => void;
  /** Moves and zooms so that these nodes fill the map. */
  frame: (nodes: string[]) => void;
  reset: () => void;
}

const remembered = new WeakMap<Layout, ZoomTransform>();

/**
 * Returns the scale and offset that centre `box`, with margins for labels, the tools and the
 * legend. A box smaller than `minSize` is treated as that large, which limits the zoom.
 */
function fit(box: Box, width: number, height: number, minSize: number) {
  const scale = Math.min(
    (width - Math.min(180, width / 3)) / Math.max(box.width, minSize),
    (height - Math.min(130, height / 4)) / Math.max(box.height, minSize),
  );
  const x = width / 2 - (box.x + box.width / 2) * scale;
  return { scale, x, y: height / 2 - (box.y + box.height / 2) * scale };
}

export function useCamera(surface: RefObject<HTMLElement>, layout: Layout): Camera {
  const { width, height } = useSize(surface);
  const [view, setView] = useState(remembered.get(layout) ?? zoomIdentity);
  const gestures = useMemo(
    () => zoom<HTMLElement, unknown>().scaleExtent([0.6, 200]).clickDistance(4),
    [],
  );

  useLayoutEffect(() => {
    if (!surface.current) return;
    gestures.on("zoom", ({ transform }: D3ZoomEvent<HTMLElement, unknown>) => {
      remembered.set(layout, transform);
      setView(transform);
    });
    const target = select(surface.current).call(gestures).on("dblclick.zoom", null);
    gestures.transform(target, remembered.get(layout) ?? zoomIdentity);
  }, [surface, gestures, layout]);

  const home = fit(layout.bounds, width, height, layout.typicalLink);
  const moveTo = (next: ZoomTransform) => {
    if (surface.current) gestures.transform(select(surface.current), next);
  };
  return {
    scale: home.scale * view.k,
    offset: { x: view.applyX(home.x), y: view.applyY(home.y) },
    zoomBy(factor) {
      if (surface.current) gestures.scaleBy(select(surface.current), factor);
    },
    panBy: (x, y) => moveTo(view.translate(x / view.k, y / view.k)),
    frame(nodes) {
      const box = boundsOf(nodes.flatMap((name) => layout.points.get(name) ?? []));
      const near = fit(box, width, height, layout.typicalLink * 5);
      const k = near.scale / home.scale;
      moveTo(zoomIdentity.translate(near.x - k * home.x, near.y - k * home.y).scale(k));
    },
    reset: () => moveTo(zoomIdentity),
  };
}
