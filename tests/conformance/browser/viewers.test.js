// Mirador and Universal Viewer, on another origin.

import assert from "node:assert/strict";
import { test } from "node:test";
import { pageWith } from "./elsewhere.js";
import { SITE, visit } from "./visit.js";

const MIRADOR = pageWith("mirador-4.0.0/dist/mirador.min.js");
const UV = pageWith("universalviewer-4.4.0/dist/uv.css", "universalviewer-4.4.0/dist/umd/UV.js");

async function until(page, condition) {
  for (let tries = 0; tries < 100 && !condition(); tries++) await page.waitForTimeout(100);
  assert.ok(condition(), String(condition));
}

for (const [version, infix] of Object.entries({ 3: "", 2: "/v2" })) {
  const manifest = `${SITE}${infix}/objects/concert-programme/manifest.json`;
  const showsTiles = (page, images, name) =>
    until(page, () =>
      images.some(
        ({ url, how }) =>
          url.startsWith(`${SITE}${infix}/iiif/`) &&
          new RegExp(`${name}/\\d+,`).test(url) &&
          how === "stored",
      ),
    );

  test(`Mirador shows tiles, follows a range and finds a word in version ${version}`, () =>
    visit(MIRADOR, {}, async ({ page, images, shoot }) => {
      await page.evaluate((manifestId) => {
        const windows = [{ manifestId, sideBarOpen: true, sideBarPanel: "canvas" }];
        window.Mirador.viewer({ id: "viewer", windows });
      }, manifest);
      await showsTiles(page, images, "0001");
      await page.getByRole("treeitem").getByText("Back cover").click();
      await showsTiles(page, images, "0008");
      await page.getByRole("tab", { name: "Search" }).click();
      await page.getByRole("combobox").fill("sluice");
      await page.keyboard.press("Enter");
      await page.getByText("the wheel slows").waitFor();
      await showsTiles(page, images, "0007");
      await shoot(`mirador-${version}`);
    }));

  test(`Universal Viewer shows tiles, follows a range and finds a word in version ${version}`, () =>
    visit(UV, {}, async ({ page, images, shoot }) => {
      await page.evaluate((manifest) => void window.UV.init("viewer", { manifest }), manifest);
      await showsTiles(page, images, "0001");
      await page.locator(".leftPanel").getByText("Index").click();
      await page.locator(".treeView").getByText("Back cover").click();
      await showsTiles(page, images, "0008");
      await page.locator("input.searchText").last().fill("sluice");
      await page.locator(".searchButton").last().click();
      await page.getByText("Previous Result").click();
      await showsTiles(page, images, "0007");
      await page.locator(".annotationRect").first().waitFor();
      await shoot(`universal-viewer-${version}`);
    }));
}

test("Universal Viewer plays a movement of the concert", async () => {
  const manifest = `${SITE}/objects/winter-concert/manifest.json`;
  const movement = (await (await fetch(manifest)).json()).structures[0].items[0].items[1];
  const start = Number(/#t=([^,]+)/.exec(movement.items[0].id)[1]);
  await visit(UV, {}, async ({ page, shoot }) => {
    await page.evaluate((manifest) => void window.UV.init("viewer", { manifest }), manifest);
    const play = page.locator('button[title="Play"]:visible');
    await play.waitFor();
    await page.locator(".leftPanel").getByText("Index").click();
    const link = page.locator(".treeView").getByText(movement.label.none[0]);
    if (!(await link.isVisible())) await page.locator(".treeView .toggle:visible").first().click();
    await link.click();
    await play.click();
    const isPlaying = (start) =>
      Array.from(document.querySelectorAll("audio, video")).some(
        (media) => !media.paused && media.currentTime > start + 0.3,
      );
    await page.waitForFunction(isPlaying, start, { timeout: (start - 1) * 1000 });
    await shoot("universal-viewer-concert");
  });
});
