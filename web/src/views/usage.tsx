// Plots how a dynamic hose has followed its traffic.
import { useState } from "preact/hooks";
import { useQuery, useTicks } from "../api/query";
import type { Vpn } from "../api/types";
import { useSession } from "../session";
import { Choice } from "../ui/forms";
import { Empty, Loaded, Section } from "../ui/parts";
import { Plot, type Samples } from "../ui/plot";

function History({ vpn, site }: { vpn: string; site: string }) {
  const { api } = useSession();
  const usage = useQuery([vpn, site], () => api.usage(vpn, site), { revision: useTicks(2000) });
  return (
    <Loaded query={usage}>
      {({ items }) => {
        if (items.length < 2) return <Empty>This site has not reported its traffic yet.</Empty>;
        const samples = (way: "send" | "receive"): Samples => [
          items.map((item) => Date.parse(item.time) / 1000),
          items.map((item) => item[`hose_${way}_mbps`]),
          items.map((item) => item[`${way}_mbps`]),
        ];
        return (
          <>
            <Plot title="Sends" samples={samples("send")} />
            <Plot title="Receives" samples={samples("receive")} />
          </>
        );
      }}
    </Loaded>
  );
}

export function Usage({ vpn }: { vpn: Vpn }) {
  const [chosen, choose] = useState("");
  const dynamic = vpn.sites.filter((site) => site.dynamic).map((site) => site.name);
  const site = dynamic.includes(chosen) ? chosen : dynamic[0];
  if (!site) return null;
  return (
    <Section
      title="Hose and traffic"
      aside={
        <Choice
          label="Plotted site"
          isLabelHidden
          options={dynamic}
          value={site}
          onChange={choose}
        />
      }
    >
      <History vpn={vpn.name} site={site} />
    </Section>
  );
}
