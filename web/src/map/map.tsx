// The map with its tools. Each view passes in what to show, and what a click does.
import { useMemo, useRef } from "preact/hooks";
import { go, to } from "../address";
import { count } from "../format";
import { useNetwork } from "../network";
import { Icon } from "../ui/icon";
import { useCamera, type Camera } from "./camera";
import { Land } from "./land";
import { Legend } from "./legend";
import { Links } from "./links";
import { Labels, Nodes } from "./nodes";
import { draw, type Scene } from "./scene";
import { Search, type Found } from "./search";

export interface MapProps {
  scene?: Scene;
  onLink?: (name: string) => void;
  onNode?: (name: string) => void;
}

const keys: Record<string, (camera: Camera) => void> = {
  ArrowLeft: (camera) => camera.panBy(60, 0),
  ArrowRight: (camera) => camera.panBy(-60, 0),
  ArrowUp: (camera) => camera.panBy(0, 60),
  ArrowDown: (camera) => camera.panBy(0, -60),
  "+": (camera) => camera.zoomBy(1.5),
  "=": (camera) => camera.zoomBy(1.5),
  "-": (camera) => camera.zoomBy(1 / 1.5),
  "0": (camera) => camera.reset(),
};

function ZoomButtons({ camera }: { camera: Camera }) {
  return (
    <div class="zoom">
      <button aria-label="Zoom in" onClick={() => camera.zoomBy(1.5)}>
        <Icon name="plus" />
      </button>
      <button aria-label="Zoom out" onClick={() => camera.zoomBy(1 / 1.5)}>
        <Icon name="minus" />
      </button>
      <button aria-label="Show the whole network" onClick={camera.reset}>
        <Icon name="frame" />
      </button>
    </div>
  );
}

export function NetworkMap({
  scene = {},
  onLink = (name) => go(to.link(name)),
  onNode = (name) => go(to.node(name)),
}: MapProps) {
  const network = useNetwork();
  const { layout, topology } = network;
  const surface = useRef<HTMLDivElement>(null);
  const camera = useCamera(surface, layout);
  const { scale, offset } = camera;

  // The layers are memoised on the scene's content, so that panning or typing does not redraw them.
  const sceneText = JSON.stringify(scene);
  const layers = useMemo(() => {
    if (scale <= 0) return null;
    const shown = JSON.parse(sceneText) as Scene;
    const drawing = draw(network, shown, scale);
    return (
      <>
        <Land layout={network.layout} scale={scale} />
        <Links drawing={drawing} scene={shown} />
        <Nodes drawing={drawing} scene={shown} />
        <Labels drawing={drawing} scene={shown} />
      </>
    );
  }, [network, sceneText, scale]);

  const onClick = ({ target }: MouseEvent) => {
    const part = (target as Element).closest<SVGElement>("[data-link], [data-node]")?.dataset;
    if (part?.link) onLink(part.link);
    if (part?.node) onNode(part.node);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const move = keys[event.key];
    if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move(camera);
  };
  const onPick = ({ kind, name, nodes }: Found) => {
    // A small network that fits on the screen is legible already, so keep the overview.
    if (topology.nodes.length > 60 || scale * layout.bounds.width > innerWidth) camera.frame(nodes);
    (kind === "link" ? onLink : onNode)(name);
  };

  const size = `${count(topology.nodes.length, "router")}, ${count(topology.links.length, "link")}`;
  return (
    <section class={scene.reservations ? "map lit" : "map"} aria-label="Map">
      <Search onPick={onPick} />
      <div
        ref={surface}
        class="surface"
        role="application"
        aria-label={`${size}. The arrow keys pan; plus and minus zoom.`}
        tabIndex={0}
        onClick={onClick}
        onKeyDown={onKeyDown}
      >
        <svg aria-hidden="true">
          <g transform={`translate(${offset.x} ${offset.y})`}>{layers}</g>
        </svg>
      </div>
      {topology.nodes.length === 0 && (
        <p class="empty">
          There is no topology yet. Start the controller with <code>--topology FILE</code>, or send
          one to <code>PUT /api/v1/topology</code>.
        </p>
      )}
      <ZoomButtons camera={camera} />
      <Legend scene={scene} />
      {layout.projection && <small class="credit">Made with Natural Earth</small>}
    </section>
  );
}
