// Lists, for each agent, the PEs that it cannot reach.
import type { JSX } from "preact";
import { useQuery } from "../api/query";
import { count } from "../format";
import { useSession } from "../session";
import { Section } from "../ui/parts";

const maxNamed = 12;

function shortList(names: string[]): string {
  const named = names.slice(0, maxNamed).join(", ");
  return names.length > maxNamed ? `${named} and ${names.length - maxNamed} more` : named;
}

export function UnreachedPes(): JSX.Element | null {
  const { api } = useSession();
  const agents = useQuery("agents", api.agents).data?.items ?? [];
  const troubled = agents.filter((agent) => agent.unreached_pes.length > 0);
  if (troubled.length === 0) return null;
  return (
    <Section title="Unreached PEs">
      <ul class="rows">
        {troubled.map(({ name, vpns, unreached_pes }) => (
          <li key={name}>
            <span>
              Agent {name} does not reach {shortList(unreached_pes)}
            </span>
            <small>it has {count(vpns, "VPN")} in all</small>
          </li>
        ))}
      </ul>
    </Section>
  );
}
