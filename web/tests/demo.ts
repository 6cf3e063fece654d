// `hydrant demo` as a real process: routers, agent, controller and PostgreSQL.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const program =
  process.env.HYDRANT ?? fileURLToPath(new URL("../../build/hydrant", import.meta.url));

export type Demo = Awaited<ReturnType<typeof startDemo>>;

export interface Clients {
  address: string;
  token: string;
  api: (method: string, path: string, body?: unknown) => Promise<unknown>;
  lab: (method: string, path: string) => Promise<unknown>;
}

/** Calls to the controller's API and to the lab's control port. */
export function clientsOf(address: string, lab: string, token: string): Clients {
  const send = async (method: string, url: string, body?: unknown): Promise<unknown> => {
    const headers = { Authorization: `Bearer ${decodeURIComponent(token)}` };
    const response = await fetch(url, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${url}: ${text}`);
    return text && JSON.parse(text);
  };
  return {
    address,
    token,
    api: (method, path, body) => send(method, `${address}api/v1${path}`, body),
    lab: (method, path) => send(method, lab + path),
  };
}

export async function startDemo(...more: string[]) {
  const child = spawn(program, ["demo", "--listen", "127.0.0.1:0", ...more], {
    env: { ...process.env, HYDRANT_TOKEN: undefined },
  });
  const ended = once(child, "exit");
  let output = "";
  child.stderr.on("data", (chunk: Buffer) => (output += chunk.toString()));
  for await (const line of createInterface(child.stdout)) {
    output += `${line}\n`;
    if (line.startsWith("Ctrl-C")) break;
  }
  const stop = async () => {
    child.kill();
    await ended;
  };
  const [link, address, token] = /(http:\S+\/)#token=(\S+)/.exec(output) ?? [];
  const lab = /(http:\S+)\/links\/\S+\/down/.exec(output)?.[1];
  if (!link || !address || !token || !lab) {
    await stop();
    throw new Error(`the demo did not start:\n${output}`);
  }

  return { link, stop, ...clientsOf(address, lab, token) };
}

/** Makes one site on each PE, named after the PE in lower case. */
export function vpnBetween(name: string, pes: string[], mbps: number) {
  const site = (pe: string) => ({
    name: pe.toLowerCase(),
    pe,
    send_mbps: mbps,
    receive_mbps: mbps,
  });
  return { name, sites: pes.map(site) };
}
