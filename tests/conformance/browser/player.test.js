// The recorded-event page.

import assert from "node:assert/strict";
import { test } from "node:test";
import { visit } from "./visit.js";

const CONCERT = "/objects/winter-concert";
const FILM = "/objects/harbour-film";
const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };

const part = (page, title) => page.locator("#contents a", { hasText: title });
const marked = (page) => page.locator("#contents a[aria-current] > span").allTextContents();

/** Waits until the player is in that file, between those times, and playing or not. */
const expectAt = (page, file, from, to, plays) =>
  page.waitForFunction(
    ([file, from, to, plays]) => {
      const { currentSrc, currentTime, paused, readyState } = document.getElementById("media");
      const isThere = currentSrc.includes(file) && from <= currentTime && currentTime <= to;
      return isThere && readyState >= (plays ? 2 : 1) && paused !== plays;
    },
    [file, from, to, plays],
    { timeout: 15000 },
  );

test("a click on a movement plays it, and play carries on into the next file", () =>
  visit(CONCERT, {}, async ({ page, shoot }) => {
    await part(page, "Cradle Song").click();
    await expectAt(page, "side-b", 6, 8, true);
    assert.deepEqual(await marked(page), ["Lantern Suite", "II. Cradle Song", "Programme"]);
    assert.match(page.url(), /\?part=part-Lantern-Suite-II\.-Cradle-Song$/);

    await part(page, "Procession").click();
    await expectAt(page, "side-a", 26, 28, true);
    await shoot("concert");
    const wave = await page.locator("#wave").boundingBox();
    await page.mouse.click(wave.x + (wave.width * 34.5) / 36, wave.y + wave.height / 2);
    await expectAt(page, "side-a", 34, 36, true);
    await expectAt(page, "side-b", 0.5, 5, true);
    assert.equal(await page.textContent("#playing"), "Lantern Suite · I. Procession");

    // The programme turns while the music goes on.
    await page.click("#next");
    assert.equal(await page.inputValue("#number"), "2");
    await expectAt(page, "side-b", 0.5, 20, true);
    await shoot("concert-programme-turned");
  }));

test("a part's link and a moment's link open at their times", async () => {
  await visit(CONCERT, {}, async ({ page }) => {
    await page.goto(await part(page, "Bonfire").evaluate((link) => link.href));
    await expectAt(page, "side-b", 18, 18.1, false);
    assert.equal(await page.textContent("#clock"), "0:18 / 0:30");
    await page.keyboard.press("l");
    await page.goto(await page.locator("#moment").evaluate((link) => link.href));
    await expectAt(page, "side-b", 27.9, 28.1, false);
  });
  await visit(`${CONCERT}?track=2&t=6`, { javaScriptEnabled: false }, async ({ page, shoot }) => {
    assert.match(await page.getAttribute("audio[controls]", "src"), /side-b\.mp3#t=6$/);
    await shoot("concert-without-scripts");
  });
});

test("the player works by keyboard", () =>
  visit(CONCERT, {}, async ({ page }) => {
    const press = (key) => page.keyboard.press(key);
    await press("n");
    await expectAt(page, "side-a", 12, 12.1, false);
    for (const key of "nn") await press(key);
    await expectAt(page, "side-b", 6, 6.1, false);
    await press("j");
    await expectAt(page, "side-a", 32, 32.1, false);
    await press("p");
    await page.focus("#seek");
    await press("ArrowRight");
    await expectAt(page, "side-a", 31, 31.1, false);
    await press(" ");
    await expectAt(page, "side-a", 31.2, 36, true);
    await press("k");
    await expectAt(page, "side-a", 31.2, 36, false);
    assert.equal(await page.inputValue("#number"), "1");
  }));

test("a video shows captions, and its transcript follows and seeks", () =>
  visit(FILM, {}, async ({ page, shoot }) => {
    await shoot("film-poster");
    await page.click("#transcript a:has-text('the lighthouse wakes')");
    await expectAt(page, "harbour-film", 6.3, 8, true);
    assert.deepEqual(await marked(page), ["The Lighthouse Wakes"]);
    await page.selectOption("#transcript select", "French");
    await page.waitForFunction(() =>
      Array.from(document.getElementById("media").textTracks).some(
        (track) => track.mode === "showing" && track.activeCues?.[0]?.text.includes("dernier bac"),
      ),
    );
    await page.waitForSelector("#transcript a[aria-current]:has-text('dernier bac')");
    await page.click("#play");
    await shoot("film");
  }));

test("the pages fit a phone", async () => {
  for (const [name, path] of Object.entries({ concert: CONCERT, film: FILM })) {
    await visit(path, PHONE, async ({ page, shoot }) => {
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
      await shoot(`${name}-phone`);
    });
  }
});
