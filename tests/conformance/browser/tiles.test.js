// Has each OpenSeadragon work out every tile of the services in FOLDER/services.json, and writes
// them to FOLDER/levels.json.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { pageWith } from "./elsewhere.js";
import { visit } from "./visit.js";

const services = JSON.parse(readFileSync(`${process.env.FOLDER}/services.json`));
const levels = [];

async function tilesOf(service) {
  const url = `${service}/info.json`;
  const { IIIFTileSource } = window.OpenSeadragon;
  const info = await (await fetch(url)).json();
  const source = new IIIFTileSource(IIIFTileSource.prototype.configure(info, url));
  const own = [];
  for (let level = 0; level <= source.maxLevel; level++) {
    const [grid, tiles] = [source.getNumTiles(level), []];
    for (let y = 0; y < grid.y; y++)
      for (let x = 0; x < grid.x; x++) tiles.push([x, y, source.getTileUrl(level, x, y)]);
    await Promise.all(tiles.map(async ([, , tile]) => (await fetch(tile)).blob()));
    own.push({ service, scale: 2 ** (source.maxLevel - level), tiles });
  }
  return own;
}

for (const viewer of ["4.1.1", "5.0.1", "6.1.1"]) {
  const script = `openseadragon-${viewer}/build/openseadragon/openseadragon.js`;
  test(`every tile of OpenSeadragon ${viewer} is stored bytes`, () =>
    visit(pageWith(script), {}, async ({ page, images, settle }) => {
      for (const service of services)
        levels.push(...(await page.evaluate(tilesOf, service)).map((own) => ({ viewer, ...own })));
      await settle();
      assert.ok(images.length > 300);
      assert.deepEqual(
        images.filter(({ how }) => how !== "stored"),
        [],
      );
      writeFileSync(`${process.env.FOLDER}/levels.json`, JSON.stringify(levels));
    }));
}
