// The tree of parts, as the server wrote it. The page-turner and the player each mark their own.

import { reveal, setOrRemove } from "./dom.js";

/** @typedef {{track: number, start: number, end: number}} Span */

/**
 * @typedef {object} Part
 * @property {HTMLAnchorElement} link
 * @property {string} title
 * @property {number[]} pages Counted from 0, as tracks are.
 * @property {Span[]} spans
 */

/** @type {Part[]} Each before its own. */
export const parts = Array.from(document.querySelectorAll("#contents a[data-part]"), (element) => {
  const link = /** @type {HTMLAnchorElement} */ (element);
  const spans = Array.from(link.dataset.spans?.matchAll(/(\S+) (\S+) (\S+)/g) ?? [], (span) => ({
    track: Number(span[1]) - 1,
    start: Number(span[2]),
    end: Number(span[3]),
  }));
  const pages = (link.dataset.pages?.match(/\d+/g) ?? []).map((page) => Number(page) - 1);
  return { link, title: link.firstElementChild?.textContent ?? "", pages, spans };
});

/**
 * @param {Part[]} own
 * @param {Part[]} current Those of `own` that are shown or played.
 * @param {boolean} follows Whether to scroll to the innermost of them.
 */
export function mark(own, current, follows) {
  own.forEach((part) =>
    setOrRemove(part.link, "aria-current", current.includes(part) ? "true" : undefined),
  );
  if (follows) reveal(current.at(-1)?.link, document.querySelector("aside"));
}

document.getElementById("contents")?.classList.add("following");
