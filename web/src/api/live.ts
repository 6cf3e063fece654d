// Follows the controller's event stream. An event only tells the views to read their data again, so
// a missed event does no harm: everything is read again when the stream reconnects.
import { useEffect, useState } from "preact/hooks";
import type { Api } from "./client";
import type { LoggedEvent } from "./types";

export interface Live {
  status: "connecting" | "live" | "lost";
  /** Increases when anything may have changed. */
  revision: number;
  /** Increases when the topology may have changed. */
  topologyRevision: number;
}

// These times are in milliseconds.
const longestSilence = 35_000; // the controller sends a keep-alive every 15 s
const longestPause = 4000; // between attempts to reconnect
const batchTime = 300; // events within this time cause one new revision

async function* linesOf(body: ReadableStream<Uint8Array>): AsyncGenerator<string> {
  const [reader, decoder] = [body.getReader(), new TextDecoder()];
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + decoder.decode(chunk.value, { stream: true })).split(/\r?\n/);
    rest = lines.pop() ?? "";
    yield* lines;
  }
}

function mayChangeTopology(line: string): boolean {
  // A named event announces a gap in the stream, in which anything may have happened.
  if (line.startsWith("event:")) return true;
  if (!line.startsWith("data:")) return false;
  const { kind } = JSON.parse(line.slice("data:".length)) as Partial<LoggedEvent>;
  return kind?.startsWith("topology.") ?? false;
}

/** Keeps the stream open, reconnecting with back-off. Returns a function that stops it. */
function follow(api: Api, update: (change: (old: Live) => Partial<Live>) => void): () => void {
  let connection = new AbortController();
  let isStopped = false;
  let batch: number | undefined;
  let pause = 0;

  const noteChange = (isOfTopology: boolean) => {
    if (isOfTopology) update((old) => ({ topologyRevision: old.topologyRevision + 1 }));
    batch ??= window.setTimeout(() => {
      batch = undefined;
      update((old) => ({ revision: old.revision + 1 }));
    }, batchTime);
  };

  const listen = async () => {
    const watch = () => setTimeout(() => connection.abort(), longestSilence);
    let watchdog = watch();
    try {
      const body = await api.stream(connection.signal);
      if (!body) return;
      pause = 0;
      update(() => ({ status: "live" }));
      noteChange(true);
      for await (const line of linesOf(body)) {
        clearTimeout(watchdog);
        watchdog = watch();
        noteChange(mayChangeTopology(line));
      }
    } finally {
      clearTimeout(watchdog);
      connection.abort();
    }
  };

  const tryAgain = () => {
    if (isStopped) return;
    update(() => ({ status: "lost" }));
    pause = Math.min(longestPause, 2 * pause + 250);
    setTimeout(start, pause);
  };
  const start = () => {
    if (isStopped) return;
    connection = new AbortController();
    listen().then(tryAgain, tryAgain);
  };

  start();
  return () => {
    isStopped = true;
    connection.abort();
  };
}

/** Follows the event stream while the tab is visible. */
export function useLive(api: Api): Live {
  const [live, setLive] = useState<Live>({
    status: "connecting",
    revision: 0,
    topologyRevision: 0,
  });
  const [isVisible, setVisible] = useState(!document.hidden);
  useEffect(() => {
    const onVisibilityChange = () => setVisible(!document.hidden);
    document.addEventListener("visibilitychange", onVisibilityChange);
    return () => document.removeEventListener("visibilitychange", onVisibilityChange);
  }, []);
  // A browser opens at most six connections to a host, so hidden tabs must not hold one each.
  useEffect(() => {
    if (!isVisible) return;
    return follow(api, (change) => setLive((old) => ({ ...old, ...change(old) })));
  }, [api, isVisible]);
  return live;
}
