// The static export below /d, and Mirador beside it, from a plain file server.
import assert from "node:assert/strict";
import { test } from "node:test";

import { SITE, visit } from "./visit.js";

test("Mirador shows tiles and thumbnails, and follows a range", () =>
  visit(`${SITE}/`, {}, async ({ page, images, settle, shoot }) => {
    await page.evaluate((manifestId) => {
      const windows = [
        {
          manifestId,
          sideBarOpen: true,
          sideBarPanel: "canvas",
          thumbnailNavigationPosition: "far-bottom",
        },
      ];
      window.Mirador.viewer({ id: "viewer", windows });
    }, `${SITE}/d/objects/concert-programme/manifest.json`);
    await page.getByRole("treeitem").getByText("Back cover").click();
    await settle();
    for (let step = 0; step < 2; step++)
      await page.getByRole("button", { name: "Zoom in" }).click();
    await shoot("static-mirador");
    assert.ok(images.some(({ url }) => /0008\/\d+,\d+,512,512\/512,512\//.test(url)));
  }));

test("the catalogue leads to an object, and has no form", () =>
  visit("/d/", {}, async ({ page, shoot }) => {
    assert.equal(await page.locator("form").count(), 0);
    await shoot("static-home");
    await page.locator(".shelves a").first().click();
    await page.locator("#results h3 a").first().click();
    await page.locator("#citation").waitFor();
    await shoot("static-object");
  }));

test("a link to a page or a part opens there", async () => {
  await visit("/d/objects/little-suite/?page=7", {}, async ({ page }) => {
    assert.equal(await page.locator("#number").inputValue(), "7");
  });
  await visit("/d/objects/winter-concert/", {}, async ({ page, settle }) => {
    const link = page.locator("#contents a[data-part]").nth(2);
    const title = (await link.innerText()).split("\n")[0];
    await page.goto(new URL(await link.getAttribute("href"), SITE).href);
    await settle();
    assert.ok((await page.locator("#playing").innerText()).includes(title));
  });
});
