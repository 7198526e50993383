// Runs the search inside the object, and tells the page-turner and the player about its hits.
//
// Submitting the form would load a new document and stop a recording that is playing. So this
// fetches that document in the background, and takes the list of hits from it.

import { byId, fetchDocument, onClick, setAddress, setOrRemove } from "./dom.js";

/** @typedef {[x: number, y: number, width: number, height: number]} Box */

/**
 * One place where the query was found: either on a page or in a track.
 * @typedef {object} Hit
 * @property {number} [page] The index of the page, counted from 0.
 * @property {Box[]} [boxes] Where the words are on the page's canvas.
 * @property {number} [track] The index of the track, counted from 0.
 * @property {number} [time] When the words are heard in the track, in seconds.
 */

/**
 * Is called with a hit that the reader clicked, or with the first hit (if any) of a new list.
 * @typedef {(hit: Hit | undefined, isClicked: boolean) => void} HitListener
 */

/** How long the reader must stop typing before words are suggested. */
const TYPING_PAUSE_MS = 150;

// An object without text has no search form.
const form = /** @type {HTMLFormElement | null} */ (document.querySelector("#hits form"));
const input = form?.querySelector("input");
/** @type {HitListener[]} */
const listeners = [];

/** @type {Hit[]} The hits that are listed. */
let hits = [];
/** @type {Hit | undefined} The hit that the reader clicked last. */
let chosenHit;
/** The URL of the latest search. A late answer to an earlier one is dropped. */
let latestUrl = "";
let suggestionTimer = 0;

/**
 * Registers a listener for clicks on hits, and for new lists of hits.
 * @param {HitListener} listener
 */
export function onHit(listener) {
  listeners.push(listener);
}

/**
 * Returns the boxes to highlight on a page, each with whether its hit is the chosen one.
 * @param {number} page The index of the page.
 */
export function boxesOn(page) {
  return hits
    .filter((hit) => hit.page === page)
    .flatMap((hit) => (hit.boxes ?? []).map((box) => ({ box, isChosen: hit === chosenHit })));
}

/** Reads the hits from the list in the document, and takes over the clicks on its links. */
function readHitList() {
  const links = Array.from(byId("found").querySelectorAll("a"));
  const hitLinks = links.filter((link) => link.dataset.hit);
  hits = hitLinks.map((link) => /** @type {Hit} */ (JSON.parse(link.dataset.hit ?? "")));

  for (const link of links) {
    // A link that is no hit leads to another list of hits.
    if (hitLinks.includes(link)) onClick(link, () => chooseHit(link, hitLinks));
    else onClick(link, () => void loadHitList(link.href));
  }
}

/**
 * Marks a clicked hit as the chosen one, and tells the listeners.
 * @param {HTMLAnchorElement} clicked
 * @param {HTMLAnchorElement[]} hitLinks The links of all the hits, in the order of `hits`.
 */
function chooseHit(clicked, hitLinks) {
  chosenHit = hits[hitLinks.indexOf(clicked)];
  for (const link of hitLinks) {
    setOrRemove(link, "aria-current", link === clicked ? "true" : undefined);
  }
  for (const listener of listeners) listener(chosenHit, true);
}

/**
 * Replaces the list of hits with the one in the document at `url`, and tells the listeners.
 * @param {string} url
 */
async function loadHitList(url) {
  latestUrl = url;
  const results = await fetchDocument(url);
  if (url !== latestUrl) return;

  byId("summary").textContent =
    results.getElementById("summary")?.textContent ?? "The search failed. Try again.";
  byId("found").replaceChildren(...Array.from(results.getElementById("found")?.children ?? []));
  byId("found").scrollTop = 0;

  readHitList();
  for (const listener of listeners) listener(hits[0], false);
}

/**
 * Searches for `query`, and puts it into the address.
 * @param {string} query
 */
function search(query) {
  setAddress({ q: query.trim() || undefined, hit: undefined });
  void loadHitList(`${form?.action}?${new URLSearchParams({ q: query })}`);
}

/**
 * Offers the words of the object that complete what was typed, unless the reader has typed on.
 * @param {string} typed
 */
async function suggestWords(typed) {
  const url = `${form?.dataset.autocomplete}?${new URLSearchParams({ q: typed })}`;
  const terms = /** @type {{items?: {value: string}[]}} */ (
    await fetch(url)
      .then((response) => response.json())
      .catch(() => ({}))
  );
  if (typed !== input?.value) return;

  const options = (terms.items ?? []).map(({ value }) => new Option(value));
  byId("words").replaceChildren(...options);
}

if (form && input) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    search(input.value);
  });
  input.addEventListener("input", () => {
    clearTimeout(suggestionTimer);
    if (!input.value) {
      // Emptying the field clears the hits.
      search("");
    } else if (input.value.length > 1) {
      suggestionTimer = window.setTimeout(() => void suggestWords(input.value), TYPING_PAUSE_MS);
    }
  });
  readHitList();
}
