// The view of one router: its links, and the VPNs that have a site on it.
import { to } from "../address";
import { useNetwork } from "../network";
import { Empty, Facts, Paged, Section, ViewLayout, State } from "../ui/parts";
import { DrainButton } from "./drain";
import { ArcTable } from "./link";
import { VpnList } from "./vpns";

export function NodeView({ name }: { name: string }) {
  const { nodes, spans, drainedNodes } = useNetwork();
  const node = nodes.get(name);
  if (!node) {
    return (
      <ViewLayout category="Router" title={name}>
        <Empty>The topology has no router of this name.</Empty>
      </ViewLayout>
    );
  }
  const exits = [...spans.values()].flatMap((span) => span.arcs).filter((arc) => arc.from === name);
  const status = drainedNodes.has(name) && <State of="drained" />;
  return (
    <ViewLayout category="Router" title={name} status={status} scene={{ chosenNode: name }}>
      <Facts
        of={{ Role: node.role === "p" ? "core (P)" : "edge (PE)", "Router ID": node.router_id }}
      />
      <div class="buttons">
        <a class="button" href={to.whatIf({ node: name })}>
          What if it fails?
        </a>
        <DrainButton kind="node" name={name} />
      </div>
      <Section title="Links">
        {exits.length === 0 && <Empty>No link leads here.</Empty>}
        <Paged items={exits} size={10}>
          {(page) => <ArcTable arcs={page} />}
        </Paged>
      </Section>
      {node.role !== "p" && (
        <Section title="VPNs with a site here">
          <VpnList pe={name} limit={10} />
        </Section>
      )}
    </ViewLayout>
  );
}
