// Explains a VPN's reservation on one link by the hose rule: if the sites on one side send 300 and
// those on the other receive 450, the link holds 300.
import { useQuery } from "../api/query";
import type { SharingGroup, Vpn } from "../api/types";
import { number } from "../format";
import { useNetwork } from "../network";
import { reservationsOf } from "../plans";
import { useSession } from "../session";
import { Choice } from "../ui/forms";
import { Empty, Loaded, Paged, Section } from "../ui/parts";

const maxNames = 5;

interface SideProps {
  hoses: SharingGroup["senders"];
  verb: string;
  total: number;
  isLimit: boolean;
}

function Side({ hoses, verb, total, isLimit }: SideProps) {
  const names = hoses.slice(0, maxNames).map((hose) => hose.site);
  const more = hoses.length - names.length;
  return (
    <div class={isLimit ? "side limit" : "side"}>
      <small title={hoses.map(({ site, mbps }) => `${site}: ${number(mbps)}`).join("\n")}>
        {names.join(", ")}
        {more > 0 && ` and ${number(more)} more`}
      </small>{" "}
      <span>
        {hoses.length === 1 ? `${verb}s` : verb} <b>{number(total)}</b>
      </span>
    </div>
  );
}

function Rule({ group }: { group: SharingGroup }) {
  const { senders, receivers, send_mbps, receive_mbps, mbps } = group;
  return (
    <div class="rule">
      <Side hoses={senders} verb="send" total={send_mbps} isLimit={send_mbps === mbps} />
      <Side hoses={receivers} verb="receive" total={receive_mbps} isLimit={receive_mbps === mbps} />
      <span class="so">
        so <b>{number(mbps)}</b>
      </span>
    </div>
  );
}

interface Props {
  vpn: Vpn;
  link: string;
  onLink: (link: string) => void;
}

export function Explanation({ vpn, link, onLink }: Props) {
  const { api } = useSession();
  const isKnown = useNetwork().spans.has(link);
  const why = useQuery([vpn.name, link], async () =>
    isKnown ? (await api.explain(vpn.name, link)).items : [],
  );
  const links = [...new Set(reservationsOf(vpn).map((row) => row.link)).add(link)].sort();
  return (
    <Section
      title="Why this much"
      aside={<Choice label="Link" isLabelHidden options={links} value={link} onChange={onLink} />}
    >
      <Loaded query={why}>
        {(lanes) =>
          lanes.length === 0 ? (
            <Empty>This VPN holds nothing on {link}.</Empty>
          ) : (
            lanes.map(({ from, to, component, mbps, groups, more_groups }) => (
              <div key={`${link} ${from} ${component ?? ""}`} class="lane">
                <h3>
                  <span>
                    {from} → {to} {component !== undefined && <small>component {component}</small>}
                  </span>
                  <span>{number(mbps)} Mbit/s</span>
                </h3>
                <Paged items={groups} size={6}>
                  {(page) => page.map((group, i) => <Rule key={i} group={group} />)}
                </Paged>
                {more_groups && <small>Only the first {groups.length} are listed.</small>}
              </div>
            ))
          )
        }
      </Loaded>
      <small>
        No more can cross than the one side sends, nor than the other receives.
        {vpn.model !== "vpn-specific" && " In this model the rows share nothing, so they add up."}
      </small>
    </Section>
  );
}
