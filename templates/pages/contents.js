// Reads the table of contents that the server wrote, and marks the parts that are shown or played.
// The page-turner marks the parts that have only pages, and the player those that have spans.

import { scrollWithin, setOrRemove } from "./dom.js";

/**
 * A stretch of time in a track. Tracks count from 0, and times are in seconds.
 * @typedef {{track: number, start: number, end: number}} Span
 */

/**
 * A chapter, a movement or the like.
 * @typedef {object} Part
 * @property {HTMLAnchorElement} link The part's entry in the table of contents.
 * @property {string} title
 * @property {number[]} pages The indexes of the part's pages, counted from 0.
 * @property {Span[]} spans The stretches of the recordings that the part covers.
 */

/** @type {Part[]} All the object's parts. Each comes before the parts inside it. */
export const parts = Array.from(document.querySelectorAll("#contents a[data-part]"), readPart);

/**
 * Marks some parts as current in the table of contents, and clears the mark from the others.
 * @param {Part[]} candidates The parts that the caller is in charge of. No other is touched.
 * @param {Part[]} current The candidates that are shown or played.
 * @param {{scroll: boolean}} options Whether to scroll to the innermost current part.
 */
export function markCurrentParts(candidates, current, { scroll }) {
  for (const part of candidates) {
    setOrRemove(part.link, "aria-current", current.includes(part) ? "true" : undefined);
  }
  if (scroll) scrollWithin(current.at(-1)?.link, document.querySelector("aside"));
}

/**
 * Reads a part from its link, whose attributes count pages and tracks from 1.
 * @param {Element} element
 * @returns {Part}
 */
function readPart(element) {
  const link = /** @type {HTMLAnchorElement} */ (element);
  const title = link.firstElementChild?.textContent ?? "";
  const pages = (link.dataset.pages?.match(/\d+/g) ?? []).map((page) => Number(page) - 1);

  // Each span is three numbers: its track, its start and its end.
  const spanFields = link.dataset.spans?.matchAll(/(\S+) (\S+) (\S+)/g) ?? [];
  const spans = Array.from(spanFields, ([, track, start, end]) => ({
    track: Number(track) - 1,
    start: Number(start),
    end: Number(end),
  }));
  return { link, title, pages, spans };
}

// Now that the marks follow the reader, the style sheet hides the details of unmarked parts.
document.getElementById("contents")?.classList.add("following");
