// Hooks that read from the API and keep the result up to date, and that make changes through it.
import { createContext } from "preact";
import { useCallback, useContext, useEffect, useRef, useState } from "preact/hooks";
import { Problem } from "./client";

/** A counter that increases when something has changed, so that queries must be read again. */
export const Revision = createContext(0);

export interface Query<T> {
  data?: T;
  error?: Error;
  /** The result for the current key has not arrived yet. */
  isStale: boolean;
  retry: () => void;
}

interface Options {
  /** Reads again when this number changes, instead of when the `Revision` context does. */
  revision?: number;
  /** Waits for a pause in typing before reading, and keeps the previous data until then. */
  debounce?: boolean;
}

const typingPause = 200;
const retryPause = 5000;
const asError = (thrown: unknown) => (thrown instanceof Error ? thrown : new Error(String(thrown)));
const isTransient = (thrown: unknown) => !(thrown instanceof Problem) || thrown.status >= 500;
export const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

/**
 * Calls `read`, and calls it again whenever `key` or the revision changes. `key` must hold all that
 * `read` depends on; if it is undefined, nothing is read. However fast the revision changes, only
 * one request for a key is under way at a time. Unchanged data keeps its object identity, so that
 * memoised views are not rendered again. A transient error keeps the last data, and is retried.
 */
export function useQuery<T>(key: unknown, read: () => Promise<T>, options: Options = {}): Query<T> {
  const live = useContext(Revision);
  const { revision = live, debounce = false } = options;
  const id = JSON.stringify(key) as string | undefined;
  const [answer, setAnswer] = useState<{ id?: string; data?: T; error?: Error }>({});
  const latestRead = useRef(read);
  latestRead.current = read;
  const refresh = useRef<() => void>();
  const retry = useCallback(() => refresh.current?.(), []);

  useEffect(retry, [retry, revision]);
  useEffect(() => {
    if (id === undefined) return;
    let wanted = 0;
    let isRunning = false;
    let isCancelled = false;
    const show = (update: (old: typeof answer) => typeof answer) => {
      if (!isCancelled) setAnswer(update);
    };
    // Refreshes that are requested during a read are all served by one more read.
    const run = async () => {
      wanted += 1;
      if (isRunning) return;
      isRunning = true;
      for (let served = 0; served < wanted && !isCancelled;) {
        served = wanted;
        await latestRead.current().then(
          (data) => show((old) => ({ id, data: isSame(old.data, data) ? old.data : data })),
          (thrown: unknown) =>
            show((old) => ({
              id,
              data: old.id === id && isTransient(thrown) ? old.data : undefined,
              error: asError(thrown),
            })),
        );
      }
      isRunning = false;
    };
    const start = () => {
      refresh.current = () => void run();
      refresh.current();
    };
    const timer = debounce ? setTimeout(start, typingPause) : undefined;
    if (!debounce) start();
    return () => {
      isCancelled = true;
      refresh.current = undefined;
      clearTimeout(timer);
    };
  }, [id, debounce]);

  useEffect(() => {
    if (!answer.error || !isTransient(answer.error)) return;
    const timer = setTimeout(retry, retryPause);
    return () => clearTimeout(timer);
  }, [answer.error, retry]);

  const isStale = answer.id !== id;
  const isShown = !isStale || (debounce && id !== undefined);
  return {
    data: isShown ? answer.data : undefined,
    error: isStale ? undefined : answer.error,
    isStale,
    retry,
  };
}

/** Counts periods while the tab is visible, as a revision for data that changes with no event. */
export function useTicks(period: number): number {
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTicks((n) => (document.hidden ? n : n + 1)), period);
    return () => clearInterval(timer);
  }, [period]);
  return ticks;
}

export interface Action {
  isBusy: boolean;
  error?: Error;
  run: (change: () => Promise<unknown>) => void;
}

/** Tracks a change that the user starts. While one is running, `run` ignores further calls. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, "run">>({ isBusy: false });
  return {
    ...state,
    run(change) {
      if (state.isBusy) return;
      setState({ isBusy: true });
      change().then(
        () => setState({ isBusy: false }),
        (thrown: unknown) => setState({ isBusy: false, error: asError(thrown) }),
      );
    },
  };
}
