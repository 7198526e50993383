// Reads the object's pages from the list of thumbnails that the server wrote, and works out which
// pages face each other and where they lie on the screen.

/** @typedef {{width: number, height: number}} Size */

/**
 * One page of the object.
 * @typedef {object} Page
 * @property {HTMLAnchorElement} link The page's thumbnail, which links to the page.
 * @property {string} label The page's name, such as "iv" or "Cover".
 * @property {string} service The base URI of the page's IIIF image service.
 * @property {string} plainUrl A single picture of the page, for use without deep zoom.
 * @property {Size} image The size of the image in pixels.
 * @property {Size} canvas The page's true shape. It differs where the pixels are not square.
 * @property {string} behavior IIIF's term for why the page stands alone, or else empty.
 * @property {{url: string, name: string}} master The master to download. The URL may be empty.
 */

/**
 * Reads the pages from the links in the list of thumbnails.
 * @param {HTMLElement} list
 * @returns {Page[]}
 */
export function readPages(list) {
  return Array.from(list.querySelectorAll("a"), (link) => ({
    link,
    label: link.textContent ?? "",
    service: link.dataset.service ?? "",
    plainUrl: link.dataset.plain ?? "",
    behavior: link.dataset.behavior ?? "",
    image: parseSize(link.dataset.image ?? ""),
    canvas: parseSize(link.dataset.canvas ?? ""),
    master: { url: link.dataset.master ?? "", name: link.dataset.masterName ?? "" },
  }));
}

/**
 * Returns each page's spread: the indexes of the pages that are seen together in an open book.
 * Four ordinary pages give `[[0], [1, 2], [1, 2], [3]]`. Facing pages share one array.
 *
 * As IIIF's `paged` has it, the first page stands alone. A foldout (`non-paged`) stands alone too,
 * and does not disturb the pairing of the pages around it.
 * @param {Page[]} pages
 * @returns {number[][]}
 */
export function findSpreads(pages) {
  /** @type {number[][]} */
  const spreads = [];
  /** @type {number[] | undefined} A spread that has its first page, and waits for its second. */
  let unfinished;
  let isFirst = true;

  for (const [index, { behavior }] of pages.entries()) {
    if (behavior === "non-paged") {
      spreads.push([index]);
      continue;
    }

    if (behavior || isFirst) {
      spreads.push([index]);
      unfinished = undefined;
    } else if (unfinished) {
      unfinished.push(index);
      spreads.push(unfinished);
      unfinished = undefined;
    } else {
      unfinished = [index];
      spreads.push(unfinished);
    }
    isFirst = false;
  }
  return spreads;
}

/**
 * Lays pages out side by side, all one unit high, and returns the left edge and width of each.
 * @param {Page[]} pages
 * @returns {{page: Page, x: number, width: number}[]}
 */
export function sideBySide(pages) {
  const placements = [];
  let right = 0;
  for (const page of pages) {
    const width = page.canvas.width / page.canvas.height;
    right += width;
    placements.push({ page, x: right - width, width });
  }
  return placements;
}

/**
 * Parses a width and a height with a space between them, such as "1500 2200".
 * @param {string} text
 * @returns {Size}
 */
function parseSize(text) {
  const [width = 1, height = 1] = text.split(" ").map(Number);
  return { width, height };
}
