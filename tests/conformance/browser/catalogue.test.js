// The catalogue and the search inside an object, and axe-core on each kind of page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { SITE, visit } from "./visit.js";

const AXE = readFileSync(new URL(import.meta.resolve("axe-core/axe.min.js")), "utf8");
const BOOK = "/objects/foire-saint-germain-1696";
const SCREENS = {
  desktop: {},
  phone: { viewport: { width: 375, height: 740 }, hasTouch: true, isMobile: true },
  dark: { colorScheme: "dark" },
};
const PAGES = {
  front: "/",
  results: "/search?q=bassoon",
  nothing: "/search?q=xylophone&type=Text",
  collection: "/collections/sample-objects",
  entity: "/search?related=The%20Sun%20Sleeps%20Late",
  book: `${BOOK}?q=vostre`,
  score: "/objects/little-suite",
  concert: "/objects/winter-concert",
  film: "/objects/harbour-film?q=harbour",
  mask: "/objects/stage-sun-mask",
  model: "/objects/stage-playhouse-model",
};

async function audit(page) {
  await page.evaluate(AXE);
  const { violations } = await page.evaluate(() =>
    window.axe.run({ rules: { "target-size": { enabled: true } } }),
  );
  const faults = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  assert.deepEqual(
    faults.map(({ id, nodes }) => `${id}: ${nodes[0].target} ${nodes[0].failureSummary}`),
    [],
  );
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
}

for (const [screen, options] of Object.entries(SCREENS)) {
  for (const [name, path] of Object.entries(PAGES))
    test(`axe finds no serious fault: ${name}, ${screen}`, () =>
      visit(path, options, async ({ page, shoot }) => {
        await shoot(`${name}-${screen}`);
        await audit(page);
      }));
}

test("nor on the page for a wrong address", () =>
  visit("/", {}, async ({ page }) => {
    const lost = await page.context().newPage();
    assert.equal((await lost.goto(`${SITE}/nowhere`)).status(), 404);
    await audit(lost);
  }));

test("without scripts a search is narrowed, and leads to a marked word", () =>
  visit("/", { javaScriptEnabled: false }, async ({ page, shoot }) => {
    await page.getByRole("searchbox").fill("sluice");
    await page.keyboard.press("Enter");
    await page.locator("#facets").getByRole("link", { name: /^Text/ }).click();
    await page.getByRole("link", { name: "Page 7" }).click();
    await page.waitForURL(/page=7/);
    assert.equal(await page.locator("#plain rect.hit").count(), 1);
    await shoot("hit-without-scripts");
  }));

test("the page-turner suggests a word, and marks its hits", () =>
  visit(BOOK, {}, async ({ page }) => {
    const box = page.getByLabel("Search inside").getByRole("combobox");
    await box.pressSequentially("vostr");
    await page.locator('#words option:text-is("vostre")').waitFor({ state: "attached" });
    await box.fill("vostre");
    await box.press("Enter");
    const last = page.locator("#found a").last();
    const hit = JSON.parse(await last.getAttribute("data-hit"));
    await last.click();
    await page.locator("#stage div.hit.chosen").waitFor();
    assert.match(page.url(), new RegExp(`q=vostre&page=${hit.page + 1}`));
  }));

test("a hit in a transcript seeks", () =>
  visit("/objects/harbour-film?q=harbour", {}, async ({ page }) => {
    const last = page.locator("#found a").last();
    const { time } = JSON.parse(await last.getAttribute("data-hit"));
    assert.ok(time > 0);
    await last.click();
    const now = await page.locator("#media").evaluate((media) => media.currentTime);
    assert.ok(now >= time - 0.05 && now < time + 1.5);
  }));
