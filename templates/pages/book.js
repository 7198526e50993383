// The pages of the object, as the server wrote them into the list of thumbnails.

/** @typedef {{width: number, height: number}} Size */

/**
 * @typedef {object} Page
 * @property {HTMLAnchorElement} link Its thumbnail, which leads to it.
 * @property {string} label
 * @property {string} service The base URI of its image service.
 * @property {string} plain A picture of it, for where there is no deep zoom.
 * @property {Size} image
 * @property {Size} canvas Its true shape, which differs where the scan's pixels are not square.
 * @property {string} behavior Empty, or IIIF's term for why it stands alone.
 * @property {{url: string, name: string}} master
 */

/**
 * @param {HTMLElement} list
 * @returns {Page[]}
 */
export function readPages(list) {
  return Array.from(list.querySelectorAll("a"), (link) => {
    const {
      service = "",
      plain = "",
      image = "",
      canvas = "",
      behavior = "",
      master = "",
      masterName = "",
    } = link.dataset;
    const label = link.textContent ?? "";
    return {
      link,
      label,
      service,
      plain,
      behavior,
      image: size(image),
      canvas: size(canvas),
      master: { url: master, name: masterName },
    };
  });
}

/**
 * For each page, those that are seen together with it. As in a book, and as IIIF's `paged` has it,
 * the first page stands alone, and a foldout does not count.
 * @param {Page[]} pages
 * @returns {number[][]}
 */
export function openings(pages) {
  /** @type {number[] | undefined} A left page that waits for its right. */
  let open;
  let isFirst = true;
  return pages.map(({ behavior }, index) => {
    if (behavior === "non-paged") return [index];
    const own = behavior || !open ? [] : open;
    own.push(index);
    open = behavior || isFirst || own.length > 1 ? undefined : own;
    isFirst = false;
    return own;
  });
}

/**
 * Where each page lies when they stand side by side, all one unit high.
 * @param {Page[]} pages
 * @returns {{page: Page, x: number, width: number}[]}
 */
export function sideBySide(pages) {
  let x = 0;
  return pages.map((page) => {
    const width = page.canvas.width / page.canvas.height;
    x += width;
    return { page, x: x - width, width };
  });
}

/**
 * @param {string} text A width and a height, with a space between.
 * @returns {Size}
 */
function size(text) {
  const [width = 1, height = 1] = text.split(" ").map(Number);
  return { width, height };
}
