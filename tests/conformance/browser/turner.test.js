// The list of objects and the page-turner.

import assert from "node:assert/strict";
import { test } from "node:test";
import { SITE, visit } from "./visit.js";

const SUITE = "/objects/little-suite";
const BOOK = "/objects/foire-saint-germain-1696";

const shown = (page) => page.locator("#thumbnails [aria-current]").allTextContents();
const part = (page) => page.locator("#contents [aria-current] span").allTextContents();

/** Draws one finger, or two, from each first point to each second. */
async function touch(page, ...strokes) {
  const session = await page.context().newCDPSession(page);
  const at = (share) =>
    strokes.map(([[x, y], [toX, toY]], id) => ({
      id,
      x: x + (toX - x) * share,
      y: y + (toY - y) * share,
    }));
  await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) });
  for (const share of [0.25, 0.5, 0.75, 1])
    await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(share) });
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}

test("the list leads to an object", () =>
  visit("/", {}, async ({ page, shoot }) => {
    await shoot("list");
    await page.getByText("An Evening of Music for Winds").click();
    await page.locator("#stage canvas").waitFor();
    await shoot("programme");
    assert.deepEqual(await part(page), ["Cover"]);
  }));

test("pages turn, parts follow, and each page has a link", () =>
  visit(SUITE, {}, async ({ page, shoot }) => {
    await page.click("#next");
    await page.keyboard.press("ArrowRight");
    assert.deepEqual(
      [await shown(page), await part(page), page.url()],
      [["3"], ["Score"], `${SITE}${SUITE}?page=3`],
    );
    await page.click("#contents >> text=Clarinet");
    await shoot("part");
    await page.reload();
    assert.deepEqual([await shown(page), await part(page)], [["8"], ["Clarinet"]]);
    await page.keyboard.press("ArrowLeft");
    assert.deepEqual(await part(page), ["Piccolo"]);
    assert.match(await page.textContent("#masters"), /piccolo-02\.png/);
    await page.keyboard.press("End");
    assert.equal(await page.getAttribute("#next", "href"), null);
    await page.fill("#number", "2");
    await page.keyboard.press("Enter");
    assert.deepEqual(await shown(page), ["2"]);
  }));

test("in spreads the first page stands alone", () =>
  visit("/objects/concert-programme", { colorScheme: "dark" }, async ({ page, shoot }) => {
    await page.click("#spread");
    assert.deepEqual(await shown(page), ["1"]);
    await page.click("#next");
    await page.click("#next");
    await page.reload();
    assert.deepEqual(await shown(page), ["4", "5"]);
    await shoot("spread");
  }));

test("zooming reaches the full resolution on stored tiles alone", () =>
  visit(`${BOOK}?page=3`, {}, async ({ page, images, shoot }) => {
    const finest = () => images.filter(({ url }) => url.includes(",512,512/512,512/"));
    assert.equal(finest().length, 0);
    for (let step = 0; step < 4; step++) await page.click("#zoom-in");
    await shoot("zoom");
    assert.ok(finest().length > 0);
    assert.deepEqual(
      images.filter(({ url, how }) => how !== "stored" && !url.includes("/full/")),
      [],
    );
  }));

test("every tile that OpenSeadragon derives from info.json is stored", () =>
  visit(BOOK, {}, async ({ page }) => {
    const answers = await page.evaluate(async () => {
      const answers = [];
      for (const image of [
        "foire-saint-germain-1696",
        "tiff-g4-orientation6",
        "png-rgba8",
        "jp2-gray8",
      ]) {
        const url = `/iiif/${image}/info.json`;
        const source = new OpenSeadragon.IIIFTileSource(
          OpenSeadragon.IIIFTileSource.prototype.configure(await (await fetch(url)).json(), url),
        );
        for (let level = source.minLevel; level <= source.maxLevel; level++) {
          const { x: columns, y: rows } = source.getNumTiles(level);
          for (let tile = 0; tile < columns * rows; tile++) {
            const response = await fetch(
              source.getTileUrl(level, tile % columns, Math.floor(tile / columns)),
            );
            await response.blob();
            answers.push(response.headers.get("server-timing"));
          }
        }
      }
      return answers;
    });
    assert.ok(answers.length > 60);
    assert.deepEqual(new Set(answers), new Set(["stored"]));
  }));

test("a scan with unequal resolutions has its true shape", () =>
  visit("/objects/tiff-g3-minisblack-204x98dpi", {}, async ({ page, shoot }) => {
    await shoot("fax");
    const shape = await page.evaluate(() => {
      const canvas = document.querySelector("#stage canvas");
      const painted = (...line) =>
        canvas
          .getContext("2d")
          .getImageData(...line)
          .data.filter((value, index) => index % 4 === 3 && value).length;
      return (
        painted(0, canvas.height / 2, canvas.width, 1) /
        painted(canvas.width / 2, 0, 1, canvas.height)
      );
    });
    assert.ok(Math.abs(shape - 1728 / 204 / (1103 / 98)) < 0.01, String(shape));
  }));

test("on a phone a swipe turns the page, unless it is zoomed", () =>
  visit(
    SUITE,
    { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true },
    async ({ page, settle, shoot }) => {
      const leftwards = [
        [300, 350],
        [80, 350],
      ];
      await touch(page, leftwards);
      await shoot("phone");
      assert.deepEqual(await shown(page), ["2"]);
      await touch(
        page,
        [
          [180, 350],
          [60, 350],
        ],
        [
          [210, 350],
          [330, 350],
        ],
      );
      await settle();
      await touch(page, leftwards);
      assert.deepEqual(await shown(page), ["2"]);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 390));
    },
  ));

test("pages turn without OpenSeadragon", () =>
  visit("/", {}, async ({ page, shoot }) => {
    await page.route(`**${SUITE}`, async (route) => {
      const body = await (await route.fetch()).text();
      await route.fulfill({
        contentType: "text/html",
        body: body.replace(/ async src="[^"]*"/, ""),
      });
    });
    await page.goto(SITE + SUITE);
    await page.keyboard.press("2");
    await page.keyboard.press("ArrowRight");
    await shoot("plain");
    assert.equal(await page.locator("#plain image").count(), 2);
  }));

test("pages turn without scripts", () =>
  visit(SUITE, { javaScriptEnabled: false }, async ({ page }) => {
    await page.click("#next");
    await page.waitForURL(/page=2/);
    assert.match(await page.getAttribute("#plain image", "href"), /score-02/);
  }));
