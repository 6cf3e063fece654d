// The small components that the views share.
import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Query } from "../api/query";
import { number, percent } from "../format";
import { NetworkMap, type MapProps } from "../map/map";
import { bandOf } from "../network";
import { useSession } from "../session";

interface Parent {
  children?: ComponentChildren;
}

interface ViewLayoutProps extends Parent, MapProps {
  title: string;
  /** The kind of thing that the title names, such as "Link". It is shown above the title. */
  category?: ComponentChildren;
  status?: ComponentChildren;
}

/** The layout of every view: the map, and beside it a panel with the view's content. */
export function ViewLayout({ title, category, status, children, ...map }: ViewLayoutProps) {
  const hasMap = useSession().seesNetwork;
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${title} · Hydrant`;
    // If the link that led here has disappeared, focus the heading, so that a keyboard user does
    // not have to start again from the top of the page.
    if (document.activeElement === document.body) heading.current?.focus({ preventScroll: true });
  }, [title]);
  return (
    <main class={hasMap ? "stage" : "stage alone"}>
      {hasMap && <NetworkMap {...map} />}
      <div class="panel">
        <header>
          {category && <p class="kicker">{category}</p>}
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {status}
        </header>
        {children}
      </div>
    </main>
  );
}

export function Section(props: Parent & { title: string; aside?: ComponentChildren }) {
  return (
    <section class="section" aria-label={props.title}>
      <header>
        <h2>{props.title}</h2>
        {props.aside}
      </header>
      {props.children}
    </section>
  );
}

export function Failure({ error, retry }: { error?: Error; retry?: () => void }) {
  if (!error) return null;
  return (
    <div class="notice bad" role="alert">
      <p>{error.message}</p>
      {retry && <button onClick={retry}>Try again</button>}
    </div>
  );
}

/** Shows a query's error or a loading message, in place of data that has not arrived. */
export function Waiting({ on: { error, retry } }: { on: Query<unknown> }) {
  if (error) return <Failure error={error} retry={retry} />;
  return (
    <p class="loading" role="status">
      Loading…
    </p>
  );
}

export function Loaded<T>(props: { query: Query<T>; children: (data: T) => ComponentChildren }) {
  const { data } = props.query;
  return data === undefined ? <Waiting on={props.query} /> : <>{props.children(data)}</>;
}

export const Empty = ({ children }: Parent) => <p class="empty">{children}</p>;

export const State = ({ of }: { of: string }) => <span class={`state ${of}`}>{of}</span>;

export function Bar({ share, tone }: { share: number; tone: string }) {
  const width = share > 0 ? `max(3px, ${Math.min(100, share * 100)}%)` : 0;
  return (
    <span class="bar">
      <i class={tone} style={{ width }} />
    </span>
  );
}

export function Load({ of }: { of: number }) {
  return (
    <span class="load">
      <Bar share={of} tone={bandOf(of)} />
      <b>{percent(of)}</b>
    </span>
  );
}

/** Shows a list of labelled values, and leaves out the empty ones. */
export function Facts({ of }: { of: Record<string, ComponentChildren> }) {
  const known = Object.entries(of).filter(([, value]) => value !== undefined && value !== "");
  return (
    <dl class="facts">
      {known.map(([term, value]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

interface PagedProps<T> {
  items: T[];
  size: number;
  children: (page: T[], first: number) => ComponentChildren;
}

/** Shows a list that is already loaded, one page at a time. */
export function Paged<T>({ items, size, children }: PagedProps<T>) {
  const [asked, setPage] = useState(0);
  const last = Math.max(0, Math.ceil(items.length / size) - 1);
  const page = Math.min(asked, last);
  const [first, end] = [page * size, Math.min(items.length, (page + 1) * size)];
  return (
    <>
      {children(items.slice(first, end), first)}
      <Pager
        onBack={page > 0 ? () => setPage(page - 1) : undefined}
        onNext={page < last ? () => setPage(page + 1) : undefined}
      >
        {number(first + 1)}–{number(end)} of {number(items.length)}
      </Pager>
    </>
  );
}

export function Pager(props: Parent & { onBack?: () => void; onNext?: () => void }) {
  if (!props.onBack && !props.onNext) return null;
  return (
    <div class="pager">
      <span>{props.children}</span>
      <button type="button" disabled={!props.onBack} onClick={props.onBack}>
        Previous
      </button>
      <button type="button" disabled={!props.onNext} onClick={props.onNext}>
        Next
      </button>
    </div>
  );
}

/**
 * Keeps the position in a list that the API pages. `after` is the cursor of the current page, and
 * `pager` renders the buttons. A change of `filter` returns to the first page.
 */
export function useCursor<T>(filter?: object) {
  const id = JSON.stringify(filter ?? {});
  const [place, setPlace] = useState({ id, trail: [] as T[] });
  const trail = place.id === id ? place.trail : [];
  const setTrail = (next: T[]) => setPlace({ id, trail: next });
  return {
    after: trail.at(-1),
    pager: (next?: T | null) => (
      <Pager
        onBack={trail.length > 0 ? () => setTrail(trail.slice(0, -1)) : undefined}
        onNext={next === undefined || next === null ? undefined : () => setTrail([...trail, next])}
      >
        Page {number(trail.length + 1)}
      </Pager>
    ),
  };
}
