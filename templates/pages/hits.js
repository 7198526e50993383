// The search inside the object. It asks for the page with the hits and takes their list from it,
// so that a recording plays on.

import { byId, fetchPage, onClick, setAddress, setOrRemove } from "./dom.js";

/** @typedef {[x: number, y: number, width: number, height: number]} Box */

/**
 * @typedef {object} Hit
 * @property {number} [page] Counted from 0, as tracks are.
 * @property {Box[]} [boxes] On the page's canvas.
 * @property {number} [track]
 * @property {number} [time]
 */

const TYPING_PAUSE = 150;

const form = /** @type {HTMLFormElement | null} */ (document.querySelector("#hits form"));
const input = form?.querySelector("input");
/** @type {((hit: Hit | undefined, isClicked: boolean) => void)[]} */
const listeners = [];

/** @type {Hit[]} */
let hits = [];
/** @type {Hit | undefined} */
let chosen;
let [wanted, typing] = ["", 0];

/** @param {(hit: Hit | undefined, isClicked: boolean) => void} listener Hears of a new list too, with its first hit. */
export function onHit(listener) {
  listeners.push(listener);
}

/** @param {number} page */
export function boxesOn(page) {
  return hits
    .filter((hit) => hit.page === page)
    .flatMap((hit) => (hit.boxes ?? []).map((box) => ({ box, isChosen: hit === chosen })));
}

function adopt() {
  const links = Array.from(byId("found").querySelectorAll("a"));
  const listed = links.filter((link) => link.dataset.hit);
  hits = listed.map((link) => /** @type {Hit} */ (JSON.parse(link.dataset.hit ?? "")));
  for (const link of links) {
    onClick(link, () => {
      if (!listed.includes(link)) return void load(link.href);
      chosen = hits[listed.indexOf(link)];
      listed.forEach((own) => setOrRemove(own, "aria-current", own === link ? "true" : undefined));
      listeners.forEach((listener) => listener(chosen, true));
    });
  }
}

/** @param {string} url */
async function load(url) {
  wanted = url;
  const page = await fetchPage(url);
  if (url !== wanted) return;
  byId("summary").textContent =
    page.getElementById("summary")?.textContent ?? "The search failed. Try again.";
  byId("found").replaceChildren(...Array.from(page.getElementById("found")?.children ?? []));
  byId("found").scrollTop = 0;
  adopt();
  listeners.forEach((listener) => listener(hits[0], false));
}

/** @param {string} typed */
async function suggest(typed) {
  const url = `${form?.dataset.autocomplete}?${new URLSearchParams({ q: typed })}`;
  const terms = /** @type {{items?: {value: string}[]}} */ (
    await fetch(url)
      .then((response) => response.json())
      .catch(() => ({}))
  );
  if (typed === input?.value)
    byId("words").replaceChildren(...(terms.items ?? []).map(({ value }) => new Option(value)));
}

if (form && input) {
  const search = () => {
    setAddress({ q: input.value.trim() || undefined, hit: undefined });
    void load(`${form.action}?${new URLSearchParams({ q: input.value })}`);
  };
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    search();
  });
  input.addEventListener("input", () => {
    clearTimeout(typing);
    if (!input.value) search();
    else if (input.value.length > 1)
      typing = window.setTimeout(() => void suggest(input.value), TYPING_PAUSE);
  });
  adopt();
}
