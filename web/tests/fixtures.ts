// Every test gets the running demo, and fails if the page logs an error or asks another host.
import { test as base, expect, type Page } from "@playwright/test";
import axe from "axe-core";
import { startDemo, type Clients, type Demo } from "./demo";

interface Fixtures {
  /** The console errors that a test means to cause. */
  excused: RegExp[];
}

export const test = base.extend<Fixtures, { demo: Demo }>({
  demo: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the dependencies from it
    async ({}, use) => {
      const demo = await startDemo();
      await use(demo);
      await demo.stop();
    },
    { scope: "worker", timeout: 240_000 },
  ],
  excused: [
    async ({ page }, use) => {
      const faults: string[] = [];
      const excused: RegExp[] = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      page.on("request", (request) => {
        if (new URL(request.url()).hostname !== "127.0.0.1") faults.push(request.url());
      });
      await use(excused);
      expect(faults.filter((fault) => !excused.some((excuse) => excuse.test(fault)))).toEqual([]);
    },
    { auto: true },
  ],
});

export async function open(
  page: Page,
  demo: Clients,
  view = "",
  token = demo.token,
): Promise<void> {
  await page.goto(`${demo.address}#token=${token}`);
  await expect(page.getByText("Live", { exact: true })).toBeVisible();
  await page.goto(`${demo.address}#/${view}`);
}

export async function expectAccessible(page: Page): Promise<void> {
  await expect(page.locator(".loading")).toHaveCount(0);
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>(
    "axe.run({ exclude: ['.surface > svg'] }, { preload: false, resultTypes: ['violations'] })",
  );
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  const places = serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
  expect(places).toEqual([]);
}

export const heading = (page: Page) => page.getByRole("heading", { level: 1 });
export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
export const region = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
export const state = (page: Page) => page.locator(".panel > header .state");
export const onMap = (page: Page, link: string) =>
  page.locator(`[data-link="${link}"][data-state]`);

export async function clickNode(page: Page, name: string): Promise<void> {
  await page.locator(`[data-node="${name}"] circle.node`).click();
}

/** Uses the keyboard, because a live update may move a button from under the pointer. */
export async function press(page: Page, name: string): Promise<void> {
  await expect(button(page, name)).toBeEnabled();
  await button(page, name).press("Enter");
}
