// The event log, which shows who changed what and what the network did.
import { go, to } from "../address";
import type { EventFilter } from "../api/client";
import { useQuery } from "../api/query";
import type { LoggedEvent } from "../api/types";
import { timestamp } from "../format";
import { useSession } from "../session";
import { Choice } from "../ui/forms";
import { Empty, Loaded, ViewLayout, useCursor } from "../ui/parts";

const kinds = ["vpn", "link", "node", "agent", "topology"];

function toneOf(kind: string): string {
  if (/\.(down|failed|fault|detached|refused|rolled_back)$/.test(kind)) return "bad";
  if (/\.(degraded|drained|rerouted|waiting|unconfirmed|too_slow|orphan)$/.test(kind))
    return "warn";
  return /\.(active|up|attached|undrained|confirmed|repaired|orphan_removed)$/.test(kind)
    ? "good"
    : "plain";
}

function Row({ event, filter }: { event: LoggedEvent; filter: EventFilter }) {
  const { vpn, link, kind, message, time, actor } = event;
  const isGone = kind.startsWith("vpn.delet");
  const href = vpn && !filter.vpn && !isGone ? to.vpn(vpn) : link && !filter.link && to.link(link);
  return (
    <li class={toneOf(kind)}>
      {href ? <a href={href}>{message}</a> : <span>{message}</span>}
      <small>
        <time dateTime={time}>{timestamp(time)}</time> · {actor}
      </small>
    </li>
  );
}

export function EventList({ isPaged, ...filter }: EventFilter & { isPaged?: boolean }) {
  const { api } = useSession();
  const { after, pager } = useCursor<number>(filter);
  const events = useQuery([filter, after], () => api.events({ ...filter, after, order: "newest" }));
  return (
    <Loaded query={events}>
      {({ items, next }) => (
        <>
          {items.length === 0 && <Empty>Nothing has happened yet.</Empty>}
          <ol class="events">
            {items.map((event) => (
              <Row key={event.id} event={event} filter={filter} />
            ))}
          </ol>
          {isPaged && pager(next)}
        </>
      )}
    </Loaded>
  );
}

export function EventsView({ query }: { query: URLSearchParams }) {
  const kind = query.get("kind") ?? "";
  return (
    <ViewLayout title="Events">
      <Choice
        label="About"
        none="anything"
        options={kinds}
        value={kind}
        onChange={(next) => go(to.events({ kind: next }))}
      />
      <div>
        <EventList kind={kind ? `${kind}.` : undefined} limit={25} isPaged />
      </div>
    </ViewLayout>
  );
}
