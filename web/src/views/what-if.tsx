// The what-if view, which shows the VPNs that a supposed failure would reroute or strand.
import { useState } from "preact/hooks";
import { go, to } from "../address";
import { useQuery } from "../api/query";
import type { Aftermath, Outage } from "../api/types";
import { number } from "../format";
import { srlgsOf, useNetwork } from "../network";
import { useSession } from "../session";
import { Choice } from "../ui/forms";
import { Icon } from "../ui/icon";
import { Empty, Loaded, Paged, Section, ViewLayout } from "../ui/parts";
import { DrainButton } from "./drain";
import { ArcTable } from "./link";

const nouns = { links: "link", nodes: "router", srlgs: "shared risk" };
const kinds = ["links", "nodes", "srlgs"] as const;
// With more VPNs than this, ranking every failure is costly, so it waits for the user to ask.
const maxVpnsToRankUnasked = 200;

const hrefOf = ({ links, nodes, srlgs }: Partial<Outage>) =>
  to.whatIf({ link: links, node: nodes, srlg: srlgs });

const partsOf = (outage: Partial<Outage>) =>
  kinds.flatMap((kind) => (outage[kind] ?? []).map((name) => ({ kind, name })));

function Consequences({ aftermath }: { aftermath: Aftermath }) {
  const { rerouted, stranded, cut_off = [], fullest = [] } = aftermath;
  return (
    <>
      <Section title="Stranded" aside={<b>{number(stranded.length)}</b>}>
        {stranded.length === 0 && <p class="notice good">Every site would stay connected.</p>}
        <Paged items={cut_off} size={5}>
          {(page) =>
            page.map(({ vpn, sites }) => (
              <p key={vpn} class="notice bad">
                <a href={to.vpn(vpn)}>{vpn}</a> loses{" "}
                {sites
                  .slice(0, 3)
                  .map(({ site }) => site)
                  .join(", ")}
                {sites.length > 3 && ` and ${number(sites.length - 3)} more`}: {sites[0]?.reason}
              </p>
            ))
          }
        </Paged>
      </Section>
      <Section title="Rerouted" aside={<b>{number(rerouted.length)}</b>}>
        {rerouted.length === 0 && <Empty>No VPN would move.</Empty>}
        <Paged items={rerouted} size={20}>
          {(page) => (
            <ul class="chips">
              {page.map((name) => (
                <li key={name}>
                  <a href={to.vpn(name)}>{name}</a>
                </li>
              ))}
            </ul>
          )}
        </Paged>
      </Section>
      {fullest.length > 0 && (
        <Section title="Fullest links afterwards">
          <ArcTable arcs={fullest.slice(0, 3)} />
        </Section>
      )}
    </>
  );
}

function Ranking({ vpns }: { vpns?: number }) {
  const { api } = useSession();
  const [asked, setAsked] = useState(0);
  const isWanted = asked > 0 || (vpns !== undefined && vpns <= maxVpnsToRankUnasked);
  const ranking = useQuery(isWanted ? asked : undefined, () => api.whatIf({}), { revision: 0 });
  const row = (failure: Aftermath) => (
    <tr key={hrefOf(failure)}>
      <td>
        {partsOf(failure).map(({ kind, name }) => (
          <span key={name}>
            <a href={hrefOf(failure)}>{name}</a> <small>{nouns[kind]}</small>
          </span>
        ))}
      </td>
      <td class="figure">{number(failure.stranded.length)}</td>
      <td class="figure">{number(failure.rerouted.length)}</td>
    </tr>
  );
  return (
    <Section
      title="Single failures, worst first"
      aside={
        <button disabled={isWanted && ranking.isStale} onClick={() => setAsked(asked + 1)}>
          {isWanted ? "Rank again" : "Rank them"}
        </button>
      }
    >
      {isWanted ? (
        <Loaded query={ranking}>
          {({ failures = [] }) =>
            failures.length === 0 ? (
              <Empty>No single failure would touch a VPN.</Empty>
            ) : (
              <Paged items={failures} size={10}>
                {(page) => (
                  <table>
                    <thead>
                      <tr>
                        <th>If this fails</th>
                        <th class="figure">Stranded</th>
                        <th class="figure">Rerouted</th>
                      </tr>
                    </thead>
                    <tbody>{page.map(row)}</tbody>
                  </table>
                )}
              </Paged>
            )
          }
        </Loaded>
      ) : (
        <Empty>This plans every VPN around every failure, which takes a while.</Empty>
      )}
    </Section>
  );
}

export function WhatIfView({ query, vpns }: { query: URLSearchParams; vpns?: number }) {
  const { api } = useSession();
  const { links } = useNetwork().topology;
  const all = (key: string) => [...new Set(query.getAll(key))];
  const outage: Outage = { links: all("link"), nodes: all("node"), srlgs: all("srlg") };
  const parts = partsOf(outage);
  const aftermath = useQuery(parts.length > 0 ? outage : undefined, () => api.whatIf(outage));

  const toggle = (kind: keyof Outage, name: string) => {
    const others = outage[kind].filter((each) => each !== name);
    go(hrefOf({ ...outage, [kind]: outage[kind].includes(name) ? others : [...others, name] }));
  };
  const risks = [...new Set(links.flatMap(srlgsOf))].filter((risk) => !outage.srlgs.includes(risk));
  const atRisk = links.filter((link) => srlgsOf(link).some((risk) => outage.srlgs.includes(risk)));
  return (
    <ViewLayout
      title="What if"
      scene={{
        failedLinks: [...outage.links, ...atRisk.map((link) => link.name)],
        failedNodes: outage.nodes,
      }}
      onLink={(name) => toggle("links", name)}
      onNode={(name) => toggle("nodes", name)}
    >
      <Section
        title="These fail"
        aside={
          risks.length > 0 && (
            <Choice
              label="Add a shared risk"
              none="Add a shared risk…"
              isLabelHidden
              options={risks.sort()}
              value=""
              onChange={(name) => toggle("srlgs", name)}
            />
          )
        }
      >
        {parts.length === 0 && (
          <Empty>Click links and routers on the map. The real network is not touched.</Empty>
        )}
        <ul class="rows wrapping">
          {parts.map(({ kind, name }) => (
            <li key={`${kind} ${name}`}>
              <span>
                {name} <small>{nouns[kind]}</small>
              </span>
              {kind !== "srlgs" && (
                <DrainButton kind={kind === "links" ? "link" : "node"} name={name} />
              )}
              <button
                class="quiet"
                aria-label={`Leave out ${name}`}
                onClick={() => toggle(kind, name)}
              >
                <Icon name="close" />
              </button>
            </li>
          ))}
        </ul>
      </Section>
      {parts.length > 0 && (
        <Loaded query={aftermath}>{(data) => <Consequences aftermath={data} />}</Loaded>
      )}
      <Ranking vpns={vpns} />
    </ViewLayout>
  );
}
