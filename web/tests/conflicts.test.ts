// Someone else changes a VPN while a dialog about it is open.
import { expect, type Page } from "@playwright/test";
import type { Site, Vpn } from "../src/api/types";
import { vpnBetween, type Demo } from "./demo";
import { expectAccessible, open, press, test } from "./fixtures";

const complaint = (page: Page) => page.getByRole("dialog").getByRole("alert");

async function openVpn(page: Page, demo: Demo, name: string): Promise<void> {
  await demo.api("POST", "/vpns?wait=true", vpnBetween(name, ["Paris", "Dublin"], 10));
  await open(page, demo, `vpns/${name}`);
}

async function sitesOf(demo: Demo, name: string): Promise<Site[]> {
  return ((await demo.api("GET", `/vpns/${name}`)) as Vpn).sites;
}

test("a resize keeps what another changed in the same site", async ({ page, demo }) => {
  await openVpn(page, demo, "both");
  await press(page, "Resize paris");
  await page.getByLabel("Send, Mbit/s").fill("20");
  const theirs = { receive_mbps: 30, dynamic: { max_send_mbps: 90, max_receive_mbps: 90 } };
  await demo.api("PATCH", "/vpns/both/sites/paris", theirs);

  await press(page, "Resize");
  await expect(complaint(page)).toContainText("changed while the dialog was open");
  await expect(page.getByLabel("Send, Mbit/s")).toHaveValue("20");
  await expect(page.getByLabel("Receive, Mbit/s")).toHaveValue("30");
  await expectAccessible(page);

  const patch = page.waitForRequest((request) => request.method() === "PATCH");
  await press(page, "Resize");
  expect((await patch).postDataJSON()).toEqual({ send_mbps: 20 });
  await expect(page.getByRole("dialog")).toBeHidden();
  expect((await sitesOf(demo, "both"))[0]).toMatchObject({ send_mbps: 20, ...theirs });
});

test("a change to another site does not get in the way", async ({ page, demo }) => {
  await openVpn(page, demo, "apart");
  await press(page, "Resize paris");
  await page.getByLabel("Send, Mbit/s").fill("20");
  await demo.api("PATCH", "/vpns/apart/sites/dublin", { send_mbps: 30 });
  await press(page, "Resize");
  await expect(page.getByRole("dialog")).toBeHidden();
  expect((await sitesOf(demo, "apart")).map((site) => site.send_mbps)).toEqual([20, 30]);
});

test("a resize that is overtaken on its way is refused", async ({ page, demo, excused }) => {
  excused.push(/412/);
  await openVpn(page, demo, "raced");
  await page.route("**/vpns/raced/sites/paris", async (route) => {
    await demo.api("PATCH", "/vpns/raced/sites/paris", { send_mbps: 30 });
    await route.continue();
  });
  await press(page, "Resize paris");
  await page.getByLabel("Send, Mbit/s").fill("20");
  await press(page, "Resize");
  await expect(complaint(page)).toContainText("has changed since it was read");
  expect((await sitesOf(demo, "raced"))[0]?.send_mbps).toBe(30);
});

test("adding a site does not replace one that another has just added", async ({ page, demo }) => {
  await openVpn(page, demo, "twice");
  await press(page, "Add a site");
  await page.getByLabel("Site", { exact: true }).fill("shop");
  await page.getByLabel("PE", { exact: true }).fill("Rome");
  const theirs = { pe: "Oslo", send_mbps: 5, receive_mbps: 5 };
  await demo.api("PUT", "/vpns/twice/sites/shop", theirs);
  await press(page, "Add");
  await expect(page.getByLabel("Site", { exact: true })).toHaveAccessibleDescription(
    /Another site/,
  );
  expect((await sitesOf(demo, "twice"))[2]).toMatchObject(theirs);
});

test("a removal or a deletion asks again if its subject has changed", async ({ page, demo }) => {
  await openVpn(page, demo, "grown");
  await press(page, "Remove dublin");
  await demo.api("PATCH", "/vpns/grown/sites/dublin", { send_mbps: 30 });
  await press(page, "Remove");
  await expect(complaint(page)).toContainText("This site was changed");
  await press(page, "Cancel");

  await press(page, "Delete VPN");
  await demo.api("PUT", "/vpns/grown/sites/shop", { pe: "Oslo", send_mbps: 5, receive_mbps: 5 });
  await press(page, "Delete");
  await expect(complaint(page)).toContainText("This VPN was changed");
  await expect(page.getByRole("dialog")).toContainText("its 3 sites");
  expect(await sitesOf(demo, "grown")).toHaveLength(3);
});
