// The list of VPNs. The controller searches and pages it, so it works for any number of VPNs.
import { replace, to } from "../address";
import type { VpnFilter } from "../api/client";
import { useQuery } from "../api/query";
import { vpnStates } from "../api/types";
import { count, number, rate } from "../format";
import { useSession } from "../session";
import { Choice, Field } from "../ui/forms";
import { Empty, Loaded, ViewLayout, useCursor } from "../ui/parts";
import { VpnState } from "./vpn-state";

const stateChoices = [...vpnStates, "unconfirmed"] as const;

export function VpnList(filter: VpnFilter) {
  const { api, mayChange, seesNetwork } = useSession();
  const { after, pager } = useCursor<string>(filter);
  const page = useQuery([filter, after], () => api.vpns({ ...filter, after }), { debounce: true });
  const none =
    (filter.search ?? filter.state ?? filter.unconfirmed ?? filter.pe) ? (
      <Empty>No VPN matches.</Empty>
    ) : (
      <Empty>
        There are no VPNs yet. {mayChange && seesNetwork && <a href={to.newVpn()}>Create one</a>}
      </Empty>
    );
  return (
    <Loaded query={page}>
      {({ items, next, total }) =>
        total === 0 ? (
          none
        ) : (
          <div>
            <table>
              <thead>
                <tr>
                  <th>{count(total, "VPN")}</th>
                  <th>State</th>
                  <th class="figure">Sites</th>
                  <th class="figure">{seesNetwork ? "Held" : "Sends"}</th>
                </tr>
              </thead>
              <tbody>
                {items.map((vpn) => (
                  <tr key={vpn.name}>
                    <td>
                      <a href={to.vpn(vpn.name)}>{vpn.name}</a>{" "}
                      <small>{[vpn.customer, vpn.model].filter(Boolean).join(" · ")}</small>
                    </td>
                    <td>
                      <VpnState {...vpn} />
                    </td>
                    <td class="figure">{number(vpn.sites)}</td>
                    <td class="figure">{rate(vpn.reserved_mbps ?? vpn.send_mbps)}</td>
                  </tr>
                ))}
              </tbody>
            </table>
            {pager(next)}
          </div>
        )
      }
    </Loaded>
  );
}

export function VpnsView({ query }: { query: URLSearchParams }) {
  const search = query.get("search") ?? undefined;
  const state = stateChoices.find((each) => each === query.get("state"));
  const filter: VpnFilter = state === "unconfirmed" ? { unconfirmed: true } : { state };
  return (
    <ViewLayout title="VPNs">
      <div class="fields">
        <Field
          label="Name or customer"
          type="search"
          value={search ?? ""}
          onChange={(next) => replace(to.vpns({ search: next, state }))}
        />
        <Choice
          label="State"
          none="any"
          options={stateChoices}
          value={state ?? ""}
          onChange={(next) => replace(to.vpns({ search, state: next }))}
        />
      </div>
      <VpnList search={search} {...filter} limit={20} />
    </ViewLayout>
  );
}
