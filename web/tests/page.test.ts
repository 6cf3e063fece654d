// The page itself: tokens, addresses, the connection, its size, and who can use it.
import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import { expect } from "@playwright/test";
import { vpnBetween, type Demo } from "./demo";
import { expectAccessible, heading, onMap, open, press, region, state, test } from "./fixtures";

async function tokenFor(demo: Demo, identity: object): Promise<string> {
  return ((await demo.api("POST", "/tokens", identity)) as { token: string }).token;
}

/** A proxy in front of the controller, whose connections a test can cut. */
async function relayTo(address: string) {
  const sockets = new Set<Socket>();
  let isCut = false;
  const server = createServer((near) => {
    if (isCut) return void near.destroy();
    const far = connect(Number(new URL(address).port), "127.0.0.1");
    for (const socket of [near, far]) sockets.add(socket.on("error", () => near.destroy()));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return {
    address: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    cut() {
      isCut = true;
      for (const socket of sockets) socket.destroy();
    },
    mend: () => (isCut = false),
  };
}

test("the demo's link signs in, sends its token in no address, and loads under 400 kB", async ({
  page,
  demo,
}) => {
  const addresses: string[] = [];
  const sizes: Promise<number>[] = [];
  page.on("response", (response) => {
    const { pathname, search } = new URL(response.url());
    addresses.push(pathname + search);
    if (!pathname.startsWith("/api/"))
      sizes.push(response.headerValue("Content-Length").then(Number));
  });
  const response = await page.goto(demo.link);
  await expect(page.locator(".land")).toBeAttached();
  expect(page.url()).toBe(`${demo.address}#/`);
  expect(addresses.join()).not.toContain(demo.token);
  expect(response?.headers()["content-security-policy"]).toContain("default-src 'none'");
  const bytes = (await Promise.all(sizes)).reduce((a, b) => a + b);
  expect(bytes).toBeGreaterThan(100_000);
  expect(bytes).toBeLessThan(400_000);

  await page.reload();
  await press(page, "Sign out");
  await page.reload();
  await expect(page.getByLabel("Token")).toBeVisible();
});

test("a wrong token is refused beside its field, and a revoked one signs out", async ({
  page,
  demo,
  excused,
}) => {
  excused.push(/401/);
  await page.goto(`${demo.address}#token=wrong`);
  await expect(page.getByLabel("Token")).toHaveAccessibleDescription(/does not accept/);
  await open(page, demo, "", await tokenFor(demo, { name: "brief", role: "viewer" }));
  await demo.api("DELETE", "/tokens/brief");
  await expect(page.getByLabel("Token")).toHaveAccessibleDescription(/does not accept/);
});

test("a viewer sees no control that it cannot use", async ({ page, demo }) => {
  await open(page, demo, "", await tokenFor(demo, { name: "wall", role: "viewer" }));
  const views = {
    "vpns/bank": "bank",
    "links/par-lon": "par-lon",
    "nodes/Paris": "Paris",
    "what-if?link=par-lon": "What if",
    new: "No such page",
  };
  for (const [view, title] of Object.entries(views)) {
    await page.goto(`${demo.address}#/${view}`);
    await expect(heading(page)).toHaveText(title);
    await expect(page.locator(".loading")).toHaveCount(0);
    const name = /New VPN|Create|Add a site|Resize|Remove|Delete|Drain/;
    await expect(
      page.getByRole("button", { name }).or(page.getByRole("link", { name })),
    ).toHaveCount(0);
  }
});

test("a customer sees its own VPNs, and no backbone", async ({ page, demo }) => {
  await demo.api("POST", "/vpns", { ...vpnBetween("own", ["Oslo", "Rome"], 5), customer: "Acme" });
  await open(
    page,
    demo,
    "",
    await tokenFor(demo, { name: "portal", role: "operator", customer: "Acme" }),
  );
  await expect(page.getByRole("table").getByRole("link")).toHaveText(["own"]);
  await page.getByRole("link", { name: "own" }).click();
  await press(page, "Resize oslo");
  await page.getByLabel("Send, Mbit/s").fill("77");
  await press(page, "Resize");
  await expect(region(page, "Sites")).toContainText("77");
  await expect(region(page, "Map")).toHaveCount(0);
});

test("a name that looks like markup or an address stays text", async ({ page, demo }) => {
  const name = "<img src=x onerror=alert(1)> a/b?c#d%41 東京";
  const sites = vpnBetween(name, ["Vienna", "Milan"], 5).sites.map((s) => ({
    ...s,
    name: name + s.pe,
  }));
  await demo.api("POST", "/vpns?wait=true", { name, sites });
  await open(page, demo, "vpns");
  await page.getByLabel("Name or customer").pressSequentially("<img s");
  await expect(page.getByRole("table").getByRole("link")).toHaveText([name]);
  await page.getByRole("link", { name }).click();
  await page.reload();
  await expect(heading(page)).toHaveText(name);
  await expect(region(page, "Why this much")).toContainText(`${name}Vienna sends 5`);
  await expect(region(page, "Events")).toContainText("onerror");
  await expect(page.locator("main img")).toHaveCount(0);
  await page.goBack();
  await expect(page.getByLabel("Name or customer")).toHaveValue("<img s");
});

test("a lost connection is shown, and what was missed comes when it heals", async ({
  page,
  demo,
  excused,
}) => {
  excused.push(/net::ERR_/);
  const relay = await relayTo(demo.address);
  await open(page, { ...demo, address: relay.address }, "links/war-bud");
  await expect(state(page)).toHaveText("up");
  relay.cut();
  await expect(page.getByText("connection to the controller is lost")).toBeVisible();
  await demo.api("PUT", "/links/war-bud/drain");
  relay.mend();
  await expect(state(page)).toHaveText("drained");
  await expect(page.getByText("connection to the controller is lost")).toBeHidden();
  await demo.api("DELETE", "/links/war-bud/drain");
});

test("the map is searched, zoomed and clicked", async ({ page, demo }) => {
  await open(page, demo);
  await page.getByLabel("Find a router or link").fill("paris london");
  await page.keyboard.press("Enter");
  await expect(heading(page)).toHaveText("par-lon");
  await expect(region(page, "Booked").getByText(/Component \d/)).toHaveCount(4);
  await onMap(page, "lis-lon").click();
  await expect(heading(page)).toHaveText("lis-lon");

  const length = () =>
    onMap(page, "lis-lon").evaluate((link: SVGGElement) => link.getBBox().height);
  const before = await length();
  await page.getByRole("application").press("+");
  await expect.poll(length).toBeGreaterThan(1.4 * before);
  await page.goBack();
  await expect(heading(page)).toHaveText("par-lon");
});

test("the API's reference sends its own example", async ({ page, demo, excused }) => {
  excused.push(/401/);
  await page.goto(`${demo.address}docs`);
  const plan = page.locator("details", { has: page.getByText("/api/v1/plans", { exact: true }) });
  await plan.locator("summary").click();
  await plan.getByRole("button").click();
  await expect(plan.locator("pre")).toContainText(/^401/);
  await page.getByLabel("A token").fill(demo.token);
  await plan.getByLabel("routes").fill("true");
  await plan.getByRole("button").click();
  await expect(plan.locator("pre")).toContainText(/^200.*"admitted": true.*"routes"/s);
});

for (const [colorScheme, width] of [
  ["dark", 1440],
  ["light", 375],
] as const) {
  test(`every view is accessible in ${colorScheme}, ${width} pixels wide`, async ({
    page,
    demo,
  }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 900 });
    await open(page, demo);
    const views = {
      "": "europe",
      "links/ams-fra": "ams-fra",
      "nodes/Paris": "Paris",
      vpns: "VPNs",
      "vpns/broadcaster": "broadcaster",
      new: "New VPN",
      "what-if?srlg=channel": "What if",
      events: "Events",
    };
    for (const [view, title] of Object.entries(views)) {
      await page.goto(`${demo.address}#/${view}`);
      await expect(heading(page)).toHaveText(title);
      await expectAccessible(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    }
  });
}
