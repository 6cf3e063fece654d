// Shows the route between two sites of a VPN, and its delay.
import type { Query } from "../api/query";
import type { Site } from "../api/types";
import { count, roughly } from "../format";
import { useNetwork } from "../network";
import { Choice } from "../ui/forms";
import { Loaded, Section } from "../ui/parts";

function Route({ from, to, links }: { from: Site; to: Site; links: string[] }) {
  const { spans } = useNetwork();
  if (links.length === 0) {
    if (from.role === "spoke" && to.role === "spoke") return <p>Spokes do not talk to spokes.</p>;
    if (from.pe === to.pe) return <p>Both are on {from.pe}, so they need no link.</p>;
    return <p>There is no route between them now.</p>;
  }
  const hops = [from.pe];
  let delay = 0;
  for (const { link } of links.flatMap((name) => spans.get(name) ?? [])) {
    const isForward = link.a === hops.at(-1);
    delay += isForward ? link.delay_ms : (link.reverse?.delay_ms ?? link.delay_ms);
    hops.push(isForward ? link.b : link.a);
  }
  return (
    <p role="status">
      <b>
        {roughly(delay)} ms over {count(links.length, "link")}:
      </b>{" "}
      {hops.join(" → ")}
    </p>
  );
}

interface Props {
  sites: Site[];
  from?: string;
  to?: string;
  route: Query<string[]>;
  onPick: (ends: { from?: string; to?: string }) => void;
}

export function RoutePicker({ sites, from, to, route, onPick }: Props) {
  const [source, target] = [from, to].map((name) => sites.find((site) => site.name === name));
  const picker = (label: string, end: "from" | "to") => (
    <Choice
      label={label}
      isLabelHidden
      none={`${label}…`}
      options={sites.map((site) => site.name)}
      value={{ from, to }[end] ?? ""}
      onChange={(name) => onPick({ from, to, [end]: name })}
    />
  );
  return (
    <Section
      title="Route"
      aside={
        <div class="fields">
          {picker("From site", "from")}
          {picker("To site", "to")}
        </div>
      }
    >
      {source && target && (
        <Loaded query={route}>
          {(links) => <Route from={source} to={target} links={links} />}
        </Loaded>
      )}
    </Section>
  );
}
