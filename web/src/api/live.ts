// Follows the event stream. An event only says that it is time to read again, so one that is
// missed does no harm: whatever happened during a break is read when the stream is back.
import { useEffect, useState } from "preact/hooks";
import type { Api } from "./client";
import type { LoggedEvent } from "./types";

export interface Live {
  status: "connecting" | "live" | "lost";
  revision: number;
  topologyRevision: number;
}

const longestSilence = 35_000; // the controller says something every 15 s
const longestPause = 4000;
const batchTime = 300;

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
  if (line.startsWith("event:")) return true; // a gap
  if (!line.startsWith("data:")) return false;
  const { kind } = JSON.parse(line.slice("data:".length)) as Partial<LoggedEvent>;
  return kind?.startsWith("topology.") ?? false;
}

/** Returns the way to stop. */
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

export function useLive(api: Api): Live {
  const [live, setLive] = useState<Live>({
    status: "connecting",
    revision: 0,
    topologyRevision: 0,
  });
  const [isSeen, setSeen] = useState(!document.hidden);
  useEffect(() => {
    const look = () => setSeen(!document.hidden);
    document.addEventListener("visibilitychange", look);
    return () => document.removeEventListener("visibilitychange", look);
  }, []);
  // A browser opens six connections to a host, so hidden tabs must not hold one each.
  useEffect(() => {
    if (!isSeen) return;
    return follow(api, (change) => setLive((old) => ({ ...old, ...change(old) })));
  }, [api, isSeen]);
  return live;
}
