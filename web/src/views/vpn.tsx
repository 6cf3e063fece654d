// The view of one VPN, with its reservations highlighted on the map.
import type { JSX } from "preact";
import { useContext, useState } from "preact/hooks";
import { go, replace, to, type Query } from "../address";
import { Revision, useQuery } from "../api/query";
import type { Reservation, Site, Vpn } from "../api/types";
import { briefly, count, rate, sum } from "../format";
import { plansOf, reservationsOf } from "../plans";
import { useSession } from "../session";
import { Dialog } from "../ui/forms";
import { Facts, Failure, Section, ViewLayout, Waiting } from "../ui/parts";
import { EventList } from "./events";
import { Explanation } from "./explanation";
import { RoutePicker } from "./route";
import { Sites } from "./sites";
import { Usage } from "./usage";
import { useVpnChange } from "./vpn-change";
import { VpnNotices, VpnState } from "./vpn-state";

/** Returns the sites with their current hoses. A dynamic hose may be larger than was ordered. */
function inForce({ sites, hoses }: Vpn): Site[] {
  const sizes = new Map(hoses?.map(({ site, ...size }) => [site, size]));
  return sites.map((site) => ({ ...site, ...sizes.get(site.name) }));
}

function mostReservedLink(reservations: Reservation[]): string | undefined {
  return [...reservations].sort((a, b) => b.mbps - a.mbps)[0]?.link;
}

function DeleteDialog({ vpn, onClose }: { vpn: Vpn; onClose: () => void }) {
  const { api } = useSession();
  const { shown, action, run } = useVpnChange(vpn, "VPN", (each) => [each.customer, each.sites]);
  const remove = () => run((version) => api.remove(version).then(() => replace(to.vpns())));
  return (
    <Dialog
      title={`Delete ${vpn.name}?`}
      verb="Delete"
      isDestructive
      action={action}
      onConfirm={remove}
      onClose={onClose}
    >
      <p>Traffic among its {count(shown.sites.length, "site")} stops. This cannot be undone.</p>
      <Failure error={action.error} />
    </Dialog>
  );
}

function ForceDeleteDialog({ vpn, onClose }: { vpn: Vpn; onClose: () => void }): JSX.Element {
  const { api } = useSession();
  const { action, run } = useVpnChange(vpn, "VPN", (each) => each.state);
  const remove = (): void =>
    run((version) => api.removeByForce(version).then(() => replace(to.vpns())));
  return (
    <Dialog
      title={`Delete ${vpn.name} by force?`}
      verb="Delete by force"
      isDestructive
      action={action}
      onConfirm={remove}
      onClose={onClose}
    >
      <p>
        Its bookings are released, though routers have not confirmed its teardown. What they still
        hold becomes an orphan.
      </p>
      <Failure error={action.error} />
    </Dialog>
  );
}

function VpnFacts({ vpn }: { vpn: Vpn }) {
  const { model, customer, plan, constraints } = vpn;
  const cost = sum(plansOf(vpn), (each) => each.cost);
  const {
    max_delay_ms,
    exclude_links = [],
    exclude_nodes = [],
    exclude_groups = [],
  } = constraints ?? {};
  return (
    <Facts
      of={{
        Model: model,
        Held: plan && rate(sum(reservationsOf(vpn), (row) => row.mbps)),
        Cost: plan && `${briefly(cost)}${plan.optimal ? ", optimal" : ""}`,
        Customer: customer,
        "Delay bound": max_delay_ms === undefined ? undefined : `${max_delay_ms} ms`,
        Avoids: [...exclude_links, ...exclude_nodes, ...exclude_groups].join(", "),
      }}
    />
  );
}

export function VpnView({ name, query }: { name: string; query: URLSearchParams }) {
  const { api, identity, mayChange, seesNetwork } = useSession();
  const [dialog, setDialog] = useState<"delete" | "force">();
  const isDeleting = dialog !== undefined;
  // Stop refreshing while a delete dialog is open, or reading the deleted VPN would flash an error.
  const live = useContext(Revision);
  const revision = isDeleting ? -1 : live;
  const found = useQuery(name, () => api.vpn(name, {}), { revision });
  const vpn = found.data;

  const [from, until] = ["from", "to"].map(
    (end) => vpn?.sites.find((site) => site.name === query.get(end))?.name,
  );
  const readRoute = async () => {
    const plans = plansOf(await api.vpn(name, { routes: true, from, to: until }));
    return plans.flatMap((plan) => plan.routes ?? [])[0]?.links ?? [];
  };
  const route = useQuery(from && until && [name, from, until], readRoute, { revision });

  if (!vpn) {
    return (
      <ViewLayout category="VPN" title={name}>
        <Waiting on={found} />
      </ViewLayout>
    );
  }
  const mayForce = identity.role === "admin" && seesNetwork;
  const closeDialog = (): void => setDialog(undefined);
  const reservations = reservationsOf(vpn);
  const link = query.get("link") ?? mostReservedLink(reservations);
  const sites = inForce(vpn);
  const choose = (choice: Query) => go(to.vpn(name, choice));
  return (
    <ViewLayout
      category="VPN"
      title={name}
      status={<VpnState {...vpn} />}
      scene={{ reservations, sites, traced: route.data ?? (link ? [link] : []) }}
      onLink={(chosen) => choose({ link: chosen })}
      onNode={(pe) => {
        const site = sites.find((each) => each.pe === pe)?.name;
        if (!site) go(to.node(pe));
        else choose(from && !until ? { from, to: site } : { from: site });
      }}
    >
      <Revision.Provider value={revision}>
        <VpnNotices vpn={vpn} />
        <VpnFacts vpn={vpn} />
        {vpn.plan && link && (
          <Explanation vpn={vpn} link={link} onLink={(chosen) => choose({ link: chosen })} />
        )}
        {vpn.plan && sites.length > 1 && (
          <RoutePicker sites={sites} from={from} to={until} route={route} onPick={choose} />
        )}
        {!isDeleting && <Usage vpn={vpn} />}
        <Sites vpn={vpn} inForce={sites} />
        <Section title="Events">
          <EventList vpn={name} limit={5} isPaged />
        </Section>
        {mayChange && vpn.state !== "deleting" && (
          <div class="buttons">
            <button class="wary" onClick={() => setDialog("delete")}>
              Delete VPN
            </button>
          </div>
        )}
        {mayForce && vpn.state === "deleting" && (
          <div class="buttons">
            <button class="wary" onClick={() => setDialog("force")}>
              Force delete
            </button>
          </div>
        )}
        {dialog === "delete" && <DeleteDialog vpn={vpn} onClose={closeDialog} />}
        {dialog === "force" && <ForceDeleteDialog vpn={vpn} onClose={closeDialog} />}
      </Revision.Provider>
    </ViewLayout>
  );
}
