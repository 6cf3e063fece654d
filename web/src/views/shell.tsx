// The frame around every view, and the choice of a view from the address.
import type { ComponentChildren } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { to, useAddress, type Address } from "../address";
import { useLive, type Live } from "../api/live";
import { Revision, useQuery } from "../api/query";
import type { Summary } from "../api/types";
import logo from "../logo.svg";
import { layOut } from "../map/layout";
import { NetworkContext, spansOf, type Network } from "../network";
import { useSession } from "../session";
import { switchTheme } from "../theme";
import { Icon } from "../ui/icon";
import { Empty, ViewLayout, Waiting } from "../ui/parts";
import { EventsView } from "./events";
import { LinkView } from "./link";
import { NewVpnView } from "./new-vpn";
import { NodeView } from "./node";
import { Overview } from "./overview";
import { Totals } from "./totals";
import { VpnView } from "./vpn";
import { VpnsView } from "./vpns";
import { WhatIfView } from "./what-if";

function View({ address, summary }: { address: Address; summary?: Summary }) {
  const { seesNetwork, mayChange } = useSession();
  const { section, name, query } = address;
  if (section === "vpns" && name) return <VpnView key={name} name={name} query={query} />;
  if (section === "vpns" || (section === "" && !seesNetwork)) return <VpnsView query={query} />;
  if (section === "events") return <EventsView query={query} />;
  if (seesNetwork) {
    if (section === "") return <Overview summary={summary} />;
    if (section === "links" && name) return <LinkView key={name} name={name} />;
    if (section === "nodes" && name) return <NodeView key={name} name={name} />;
    if (section === "what-if") return <WhatIfView query={query} vpns={summary?.vpns} />;
    if (section === "new" && mayChange) return <NewVpnView />;
  }
  return (
    <ViewLayout title="No such page">
      <Empty>There is nothing at this address for your token.</Empty>
    </ViewLayout>
  );
}

interface BackboneProps {
  topologyRevision: number;
  children: (summary?: Summary) => ComponentChildren;
}

/** Loads the topology, its load and the summary, and provides them to the views inside it. */
function NetworkProvider({ topologyRevision, children }: BackboneProps) {
  const { api } = useSession();
  const topologyQuery = useQuery("topology", api.topology, { revision: topologyRevision });
  const loads = useQuery("loads", () => Promise.all([api.links(), api.nodes()]));
  const { data: summary, retry: readSummary } = useQuery("summary", api.summary);
  useEffect(() => {
    // The controller compares with pipes a part at a time, so read again until it has finished.
    if (summary?.saving.pending) readSummary();
  }, [summary, readSummary]);

  const topology = topologyQuery.data;
  const layout = useMemo(() => topology && layOut(topology), [topology]);
  const network = useMemo((): Network | undefined => {
    if (!topology || !layout || !loads.data) return;
    const [arcs, nodes] = loads.data;
    return {
      topology,
      layout,
      nodes: new Map(topology.nodes.map((node) => [node.name, node])),
      spans: spansOf(topology, arcs.items),
      drainedNodes: new Set(nodes.items.filter((n) => n.drained).map((n) => n.node)),
    };
  }, [topology, layout, loads.data]);

  if (!network) {
    return (
      <main class="gate">
        <Waiting on={topology ? loads : topologyQuery} />
      </main>
    );
  }
  return (
    <NetworkContext.Provider value={network}>
      <Totals summary={summary} />
      {children(summary)}
    </NetworkContext.Provider>
  );
}

function TopBar(props: { section: string; status: Live["status"]; onSignOut: () => void }) {
  const { identity, seesNetwork, mayChange } = useSession();
  const tab = (title: string, href: string, ...sections: string[]) => (
    <a href={href} aria-current={sections.includes(props.section) ? "page" : undefined}>
      {title}
    </a>
  );
  const words = { connecting: "Connecting", live: "Live", lost: "Reconnecting" };
  return (
    <header class="top">
      <a class="brand" href={to.network()}>
        <img src={logo} alt="" /> Hydrant
      </a>
      <nav aria-label="Views">
        {seesNetwork && tab("Network", to.network(), "", "links", "nodes")}
        {tab("VPNs", to.vpns(), "vpns")}
        {seesNetwork && mayChange && tab("New VPN", to.newVpn(), "new")}
        {seesNetwork && tab("What if", to.whatIf(), "what-if")}
        {tab("Events", to.events(), "events")}
      </nav>
      <span class={`pulse ${props.status}`} role="status">
        {words[props.status]}
      </span>
      <small class="who">
        {identity.name === identity.role ? identity.name : `${identity.name} · ${identity.role}`}
      </small>
      <button class="quiet" aria-label="Switch between light and dark" onClick={switchTheme}>
        <Icon name="theme" />
      </button>
      <button class="quiet" aria-label="Sign out" title="Sign out" onClick={props.onSignOut}>
        <Icon name="leave" />
      </button>
      {props.status === "lost" && (
        <p class="outage" role="alert">
          The connection to the controller is lost, so what you see may be out of date.
        </p>
      )}
    </header>
  );
}

export function Shell({ onSignOut }: { onSignOut: () => void }) {
  const { api, seesNetwork } = useSession();
  const { status, revision, topologyRevision } = useLive(api);
  const address = useAddress();
  return (
    <Revision.Provider value={revision}>
      <TopBar section={address.section} status={status} onSignOut={onSignOut} />
      {seesNetwork ? (
        <NetworkProvider topologyRevision={topologyRevision}>
          {(summary) => <View address={address} summary={summary} />}
        </NetworkProvider>
      ) : (
        <View address={address} />
      )}
    </Revision.Provider>
  );
}
