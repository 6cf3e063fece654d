// The lab, a controller and an agent as separate processes, so that a test can stop the agent.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { clientsOf, program, type Clients } from "./demo";

const token = "token-of-the-tests";
const anyPort = "127.0.0.1:0";
const topology = fileURLToPath(new URL("../../examples/backbone.json", import.meta.url));

interface Running {
  /** Returns the next address on which the process reports that it is listening. */
  nextAddress: () => Promise<string>;
  stop: () => Promise<void>;
}

export interface Stack extends Clients {
  startAgent: () => void;
  stopAgent: () => Promise<void>;
  stop: () => Promise<void>;
}

function run(...words: string[]): Running {
  const child = spawn(program, words, { env: { ...process.env, HYDRANT_TOKEN: token } });
  const ended = once(child, "exit");
  let log = "";
  child.stderr.on("data", (chunk: Buffer) => (log += chunk.toString()));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async nextAddress() {
      const line = await lines.next();
      if (line.done) throw new Error(`hydrant ${words.join(" ")} did not start:\n${log}`);
      return line.value.slice(line.value.lastIndexOf(" ") + 1);
    },
    async stop() {
      child.kill();
      await ended;
    },
  };
}

export async function startStack(): Promise<Stack> {
  const folder = mkdtempSync(join(tmpdir(), "hydrant-test-"));
  chmodSync(folder, 0o755); // under root, PostgreSQL runs as another user
  const lab = run("lab", topology, "--listen", anyPort);
  const ports = ["--listen", anyPort, "--agent-listen", anyPort];
  const controller = run("serve", "--topology", topology, "--data", join(folder, "data"), ...ports);
  const labAddress = await lab.nextAddress();
  const apiAddress = await controller.nextAddress();
  const agentAddress = await controller.nextAddress();
  const runAgent = (): Running => run("agent", "--controller", agentAddress, "--lab", labAddress);
  let agent = runAgent();
  return {
    ...clientsOf(`http://${apiAddress}/`, `http://${labAddress}`, token),
    startAgent() {
      agent = runAgent();
    },
    stopAgent: () => agent.stop(),
    async stop() {
      for (const each of [agent, controller, lab]) await each.stop();
      rmSync(folder, { recursive: true });
    },
  };
}
