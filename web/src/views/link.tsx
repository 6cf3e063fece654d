// The view of one link: the load of each direction and component, and the VPNs that use it.
import { to } from "../address";
import { useQuery } from "../api/query";
import type { Arc } from "../api/types";
import { number, rate, roughly, sum } from "../format";
import { loadOf, srlgsOf, useNetwork, type Span } from "../network";
import { useSession } from "../session";
import { Empty, Facts, Load, Loaded, Section, ViewLayout, State, useCursor } from "../ui/parts";
import { DrainButton } from "./drain";
import { VpnState } from "./vpn-state";
import { EventList } from "./events";

type Lane = Pick<Arc, "reserved_mbps" | "capacity_mbps"> & Partial<Pick<Arc, "state">>;

function Booking({ lane }: { lane: Lane }) {
  return (
    <>
      <small>
        {rate(lane.reserved_mbps)} of {rate(lane.capacity_mbps)}
      </small>
      {lane.state && lane.state !== "up" ? <State of={lane.state} /> : <Load of={loadOf(lane)} />}
    </>
  );
}

export function ArcTable({ arcs }: { arcs: (Lane & Pick<Arc, "link" | "from" | "to">)[] }) {
  return (
    <ul class="rows">
      {arcs.map((arc) => (
        <li key={`${arc.link} ${arc.from}`}>
          <a href={to.link(arc.link)}>
            {arc.from} → {arc.to}
          </a>
          <Booking lane={arc} />
        </li>
      ))}
    </ul>
  );
}

function Direction({ arc }: { arc: Arc }) {
  return (
    <ul class="rows">
      <li>
        <b>
          {arc.from} → {arc.to}
        </b>
        <Booking lane={arc} />
      </li>
      {arc.components?.map((component) => (
        <li key={component.id} class="inset">
          <span>Component {component.id}</span>
          <Booking lane={component} />
        </li>
      ))}
    </ul>
  );
}

function VpnsOnLink({ span: { link } }: { span: Span }) {
  const { api } = useSession();
  const { after, pager } = useCursor<string>();
  const page = useQuery([link.name, after], () => api.vpnsOn(link.name, { after, limit: 10 }));
  return (
    <Section
      title="VPNs"
      aside={page.data && <small>{number(page.data.total)} in all; rates in Mbit/s</small>}
    >
      <Loaded query={page}>
        {({ items, next, total }) =>
          total === 0 ? (
            <Empty>No VPN is booked on this link.</Empty>
          ) : (
            <>
              <table>
                <thead>
                  <tr>
                    <th>Name</th>
                    <th>State</th>
                    <th class="figure">→ {link.b}</th>
                    <th class="figure">→ {link.a}</th>
                  </tr>
                </thead>
                <tbody>
                  {items.map(({ name, reservations, ...status }) => (
                    <tr key={name}>
                      <td>
                        <a href={to.vpn(name, { link: link.name })}>{name}</a>
                      </td>
                      <td>
                        <VpnState {...status} />
                      </td>
                      {[link.b, link.a].map((end) => (
                        <td key={end} class="figure">
                          {number(sum(reservations, (row) => (row.to === end ? row.mbps : 0)))}
                        </td>
                      ))}
                    </tr>
                  ))}
                </tbody>
              </table>
              {pager(next)}
            </>
          )
        }
      </Loaded>
    </Section>
  );
}

export function LinkView({ name }: { name: string }) {
  const span = useNetwork().spans.get(name);
  if (!span) {
    return (
      <ViewLayout category="Link" title={name}>
        <Empty>The topology has no link of this name.</Empty>
      </ViewLayout>
    );
  }
  const { cost, delay_ms, groups, reverse } = span.link;
  const bothWays = (out: number, back = out) =>
    out === back ? roughly(out) : `${roughly(out)} / ${roughly(back)}`;
  const status = (
    <>
      <State of={span.state} />
      {span.state === "down" && span.arcs[0].drained && <State of="drained" />}
    </>
  );
  return (
    <ViewLayout category="Link" title={name} status={status} scene={{ traced: [name] }}>
      <Facts
        of={{
          Delay: `${bothWays(delay_ms, reverse?.delay_ms)} ms`,
          Cost: bothWays(cost, reverse?.cost),
          "Shared risks": srlgsOf(span.link).join(", "),
          Groups: groups?.join(", "),
        }}
      />
      <div class="buttons">
        <a class="button" href={to.whatIf({ link: name })}>
          What if it fails?
        </a>
        <DrainButton kind="link" name={name} />
      </div>
      <Section title="Booked">
        {span.arcs.map((arc) => (
          <Direction key={arc.from} arc={arc} />
        ))}
      </Section>
      <VpnsOnLink span={span} />
      <Section title="Events">
        <EventList link={name} limit={5} isPaged />
      </Section>
    </ViewLayout>
  );
}
