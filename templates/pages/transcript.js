// The transcript: it follows what plays, and a click on a line goes there.

import { fetchPage, onClick, reveal } from "./dom.js";

export class Transcript {
  /** @type {(time: number) => void} */
  #seek;
  /** @type {(version: number) => void} */
  #choose;
  /** @type {HTMLAnchorElement[]} */
  #lines = [];
  /** @type {HTMLAnchorElement | undefined} */
  #current;
  /** The label of the version that the reader chose. */
  #chosen = "";
  #wanted = "";
  #time = 0;

  /**
   * @param {(time: number) => void} seek
   * @param {(version: number) => void} choose Hears which captions the reader wants.
   */
  constructor(seek, choose) {
    [this.#seek, this.#choose] = [seek, choose];
    this.#adopt();
  }

  /** @param {string} url Of the page of another track, whose transcript takes this one's place. */
  async load(url) {
    const old = document.getElementById("transcript");
    if (!old) return;
    [this.#wanted, this.#lines] = [url, []];
    old.querySelector(".lines")?.replaceChildren();
    const fresh = (await fetchPage(url)).getElementById("transcript");
    if (!fresh || url !== this.#wanted) return;
    old.replaceChildren(...Array.from(fresh.children));
    this.#adopt();
  }

  /** @param {number} time */
  follow(time) {
    this.#time = time;
    const line = this.#lines.findLast((line) => Number(line.dataset.start) <= time + 0.01);
    if (line === this.#current) return;
    this.#current?.removeAttribute("aria-current");
    line?.setAttribute("aria-current", "true");
    this.#current = line;
    // One who is reading elsewhere in it is not pulled back.
    const box = document.querySelector("#transcript .lines");
    if (!box?.querySelector(":focus-visible") && !box?.matches(":hover")) reveal(line, box);
  }

  #adopt() {
    const section = document.getElementById("transcript");
    const [lists, select] = [
      Array.from(section?.querySelectorAll("ol") ?? []),
      section?.querySelector("select"),
    ];
    section
      ?.querySelectorAll("a")
      .forEach((line) => onClick(line, () => this.#seek(Number(line.dataset.start))));
    const show = (/** @type {number} */ version) => {
      lists.forEach((list, index) => (list.hidden = index !== version));
      this.#lines = Array.from(lists[version]?.querySelectorAll("a") ?? []);
      this.follow(this.#time);
      this.#choose(version);
    };
    const version = Math.max(
      0,
      lists.findIndex((list) => list.getAttribute("aria-label") === this.#chosen),
    );
    if (select) {
      [select.hidden, select.selectedIndex] = [false, version];
      select.addEventListener("change", () => {
        this.#chosen = select.value;
        show(select.selectedIndex);
      });
    }
    show(version);
  }
}
