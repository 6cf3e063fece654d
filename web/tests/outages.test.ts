// What the page shows while the agent or a router is away, and while the backbone is split.
import { expect } from "@playwright/test";
import type { Topology } from "../src/api/types";
import { vpnBetween } from "./demo";
import {
  button,
  expectAccessible,
  heading,
  open,
  press,
  region,
  state,
  test as base,
} from "./fixtures";
import { startStack, type Stack } from "./stack";

const test = base.extend<{ stack: Stack }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the dependencies from it
  stack: async ({}, use) => {
    const stack = await startStack();
    await use(stack);
    await stack.stop();
  },
});

// The controller stops at the end of each test, while the page is still open.
test.afterEach(({ page }) => page.close());

test("a VPN that no agent vouches for never looks plainly active", async ({ page, stack }) => {
  await stack.api("POST", "/vpns?wait=true", vpnBetween("acme", ["Paris", "London"], 10));
  await open(page, stack, "vpns/acme");
  await expect(state(page)).toHaveText("active");
  await stack.stopAgent();

  for (const view of ["vpns/acme", "vpns?state=unconfirmed", "links/par-lon", ""]) {
    await page.goto(`${stack.address}#/${view}`);
    await expect(page.locator(".qualified")).toHaveText(/active, unconfirmed\s*since .*\d\d:\d\d/);
    await expect(page.getByRole("link", { name: "1 unconfirmed" })).toBeVisible();
    await expect(page.locator(".state.active")).toHaveCount(0);
    await expectAccessible(page);
  }

  stack.startAgent();
  await expect(region(page, "Unconfirmed VPNs")).toHaveCount(0);
  await expect(page.locator(".state.active")).toHaveText("1 active");
});

test("an island is named, and its routes are shown", async ({ page, stack }) => {
  const pes = ["Berlin", "Frankfurt", "Warsaw", "Paris", "London"];
  await stack.api("POST", "/vpns?wait=true", vpnBetween("acme", pes, 10));
  const { links } = (await stack.api("GET", "/topology")) as Topology;
  const isInside = (node: string): boolean => node === "Paris" || node === "London";
  for (const { name, a, b } of links) {
    if (isInside(a) !== isInside(b)) await stack.lab("POST", `/links/${name}/down`);
  }

  await open(page, stack, "vpns/acme?from=paris&to=london&link=par-lon");
  await expect(state(page)).toHaveText("degraded");
  await expect(page.getByText(/^An island .*: paris, london$/)).toBeVisible();
  await expect(region(page, "Route")).toContainText("Paris → London");
  await expectAccessible(page);
});

test("a stuck VPN is deleted by force, and its orphan is removed", async ({ page, stack }) => {
  await stack.api("POST", "/vpns?wait=true", vpnBetween("acme", ["Paris", "London", "Warsaw"], 10));
  await stack.lab("POST", "/routers/Warsaw/stop");
  await stack.api("DELETE", "/vpns/acme");
  const operator = await stack.api("POST", "/tokens", { name: "noc", role: "operator" });

  await open(page, stack, "vpns/acme", (operator as { token: string }).token);
  await expect(page.getByText(/^Pending PEs.*: Warsaw$/)).toBeVisible();
  await expect(button(page, "Force delete")).toHaveCount(0);

  await page.goto("about:blank");
  await open(page, stack, "vpns/acme");
  await press(page, "Force delete");
  await expectAccessible(page);
  await press(page, "Delete by force");
  await expect(heading(page)).toHaveText("VPNs");

  await page.goto(`${stack.address}#/`);
  await expect(region(page, "Unreached PEs")).toContainText("does not reach Warsaw");
  await expect(region(page, "Orphans")).toContainText("Warsaw");
  await expectAccessible(page);
  await page.getByRole("button", { name: /^Remove orphan/ }).press("Enter");
  await press(page, "Remove");
  await expect(region(page, "Orphans")).toContainText("removing");

  await stack.lab("POST", "/routers/Warsaw/restart");
  await expect(region(page, "Orphans")).toHaveCount(0);
  await expect(region(page, "Unreached PEs")).toHaveCount(0);
});
