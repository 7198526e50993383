// Opens pages in Chromium. SITE is the URL of a server; screenshots go to target/screenshots.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const SITE = process.env.SITE;

const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium || command -v chromium-browser"])
    .toString()
    .trim(),
  args: [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
  ],
});
after(() => browser.close());

/** Runs `steps` on a page, which must log no error and have no request fail. */
export async function visit(path, options, steps) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 800 },
    reducedMotion: "reduce",
    ...options,
  });
  const page = await context.newPage();
  const [faults, images] = [[], []];
  let pending = 0;
  // What other people's viewers log is their own affair.
  if (path.startsWith("/"))
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error)));
  // A browser keeps the request for a recording open for as long as it likes.
  const weight = (request) => Number(request.resourceType() !== "media");
  page.on("request", (request) => (pending += weight(request)));
  page.on("requestfinished", (request) => (pending -= weight(request)));
  page.on("requestfailed", (request) => {
    pending -= weight(request);
    if (request.failure().errorText !== "net::ERR_ABORTED") faults.push(`failed: ${request.url()}`);
  });
  page.on("response", (response) => {
    if (response.status() >= 400 && response.url().startsWith(SITE))
      faults.push(`${response.status()}: ${response.url()}`);
    if (response.status() === 200 && response.url().endsWith(".jpg"))
      images.push({ url: response.url(), how: response.headers()["server-timing"] });
  });
  const settle = async () => {
    for (let quiet = 0; quiet < 5; quiet = pending > 0 ? 0 : quiet + 1)
      await page.waitForTimeout(100);
  };
  const shoot = async (name, fullPage = false) => {
    await settle();
    await page.screenshot({
      fullPage,
      path: fileURLToPath(new URL(`../../../target/screenshots/${name}.png`, import.meta.url)),
    });
  };
  await page.goto(new URL(path, SITE).href);
  await settle();
  await steps({ page, images, settle, shoot }).catch(async (error) => {
    await shoot(`failed-${Date.now()}`);
    throw error;
  });
  assert.deepEqual(faults, []);
  await context.close();
}
