// Shows the transcript of a track. It follows what plays, and a click on a line goes there.

import { fetchDocument, onClick, scrollWithin } from "./dom.js";

/** How many seconds before its start a line counts as reached, as a seek can land short. */
const LINE_TOLERANCE = 0.01;

/**
 * The transcript beside the player.
 * A track can have several, such as one for each language. Each is a list of lines, and the reader
 * picks one from a menu.
 */
export class Transcript {
  /** @type {(time: number) => void} */
  #onSeek;
  /** @type {(index: number) => void} */
  #onShow;
  /** @type {HTMLAnchorElement[]} The lines of the list that is shown. */
  #lines = [];
  /** @type {HTMLAnchorElement | undefined} The line that is marked as being heard. */
  #currentLine;
  /** The label of the list that the reader chose, which is preferred in other tracks too. */
  #chosenLabel = "";
  /** The URL that was last asked for. A late answer for an earlier one is dropped. */
  #latestUrl = "";
  /** The time in the track, in seconds. */
  #time = 0;

  /**
   * Takes over the transcript in the document, if there is one.
   * @param {(time: number) => void} onSeek Gets the start of a line that the reader clicked.
   * @param {(index: number) => void} onShow Gets the index of the shown list, for the captions.
   */
  constructor(onSeek, onShow) {
    this.#onSeek = onSeek;
    this.#onShow = onShow;
    this.#setUp();
  }

  /**
   * Replaces the transcript with another track's.
   * @param {string} url The URL of that track's HTML document.
   */
  async load(url) {
    const section = document.getElementById("transcript");
    if (!section) return;

    this.#latestUrl = url;
    this.#lines = [];
    section.querySelector(".lines")?.replaceChildren();

    const trackDocument = await fetchDocument(url);
    const replacement = trackDocument.getElementById("transcript");
    if (!replacement || url !== this.#latestUrl) return;

    section.replaceChildren(...Array.from(replacement.children));
    this.#setUp();
  }

  /**
   * Marks the line that is heard at `time`, and scrolls to it.
   * @param {number} time In seconds.
   */
  follow(time) {
    this.#time = time;
    const line = this.#lines.findLast(
      ({ dataset }) => Number(dataset.start) <= time + LINE_TOLERANCE,
    );
    if (line === this.#currentLine) return;

    this.#currentLine?.removeAttribute("aria-current");
    line?.setAttribute("aria-current", "true");
    this.#currentLine = line;

    // A reader who is looking at other lines is not pulled back.
    const container = document.querySelector("#transcript .lines");
    const isBeingRead = container?.querySelector(":focus-visible") || container?.matches(":hover");
    if (!isBeingRead) scrollWithin(line, container);
  }

  /** Listens to the lines and the menu that are now in the document, and shows one list. */
  #setUp() {
    const section = document.getElementById("transcript");
    for (const line of Array.from(section?.querySelectorAll("a") ?? [])) {
      onClick(line, () => this.#onSeek(Number(line.dataset.start)));
    }

    const lists = Array.from(section?.querySelectorAll("ol") ?? []);
    const chosen = lists.findIndex((list) => list.getAttribute("aria-label") === this.#chosenLabel);
    const initial = Math.max(0, chosen);

    const menu = section?.querySelector("select");
    if (menu) {
      menu.hidden = false;
      menu.selectedIndex = initial;
      menu.addEventListener("change", () => {
        this.#chosenLabel = menu.value;
        this.#showList(lists, menu.selectedIndex);
      });
    }
    this.#showList(lists, initial);
  }

  /**
   * Shows one list of lines, and hides the others.
   * @param {HTMLOListElement[]} lists
   * @param {number} wanted The index of the list to show.
   */
  #showList(lists, wanted) {
    for (const [index, list] of lists.entries()) list.hidden = index !== wanted;
    this.#lines = Array.from(lists[wanted]?.querySelectorAll("a") ?? []);
    this.follow(this.#time);
    this.#onShow(wanted);
  }
}
