// Times the first picture of a large network with many VPNs, and the views after it:
//   TOPOLOGY=Kdl.graphml VPNS=10000 npm run bench
import { expect, test } from "@playwright/test";
import type { Summary, Topology } from "../src/api/types";
import { startDemo, vpnBetween, type Demo } from "./demo";

const { TOPOLOGY, VPNS = "10000" } = process.env;
const batch = 500;

async function fill(demo: Demo, { nodes, links }: Topology): Promise<void> {
  const pes = new Set(nodes.filter((node) => node.role !== "p").map((node) => node.name));
  const pairs = links.filter(({ a, b }) => pes.has(a) && pes.has(b)).map(({ a, b }) => [a, b]);
  const all = Array.from({ length: Number(VPNS) }, (_, i) =>
    vpnBetween(`vpn-${i}`, pairs[i % pairs.length] ?? [], 10 * (1 + ((i % pairs.length) % 40))),
  );
  for (let i = 0; i < all.length; i += batch)
    await demo.api("POST", "/vpns", all.slice(i, i + batch));
  const unsettled = async () => {
    const { states, saving } = (await demo.api("GET", "/summary")) as Summary;
    return states.signalling + saving.pending;
  };
  await expect.poll(unsettled, { timeout: 0 }).toBe(0);
}

test("a large network", async ({ page }) => {
  const demo = await startDemo(...(TOPOLOGY ? [TOPOLOGY] : []));
  try {
    const topology = (await demo.api("GET", "/topology")) as Topology;
    await fill(demo, topology);
    const browser = await page.context().newCDPSession(page);
    await browser.send("Performance.enable", { timeDomain: "threadTicks" });
    const busyTime = async () => {
      const { metrics } = await browser.send("Performance.getMetrics");
      return 1000 * (metrics.find(({ name }) => name === "TaskDuration")?.value ?? NaN);
    };
    const time = async (what: string, address: string, selector: string) => {
      const [busy, start] = [await busyTime(), performance.now()];
      await page.goto(address, { waitUntil: "commit" });
      await page.waitForFunction((wanted) => document.querySelector(wanted), selector);
      await page.evaluate(() => new Promise((painted) => requestAnimationFrame(painted)));
      const [wall, cpu] = [performance.now() - start, (await busyTime()) - busy];
      console.log(`${what}: ${wall.toFixed(0)} ms, ${cpu.toFixed(0)} ms of the page's CPU`);
    };

    console.log(`${topology.nodes.length} routers, ${topology.links.length} links, ${VPNS} VPNs`);
    await time("first picture, with an empty cache", demo.link, "[data-link]");
    await expect(page.locator(".loading")).toHaveCount(0);
    await time("the list", `${demo.address}#/vpns`, "tbody a");
    await time("a search", `${demo.address}#/vpns?search=retail`, "tbody tr:only-child");
    await time("a VPN", `${demo.address}#/vpns/retailer`, ".rule");
  } finally {
    await demo.stop();
  }
});
