// Draws a track's peaks, with what has been played and where its parts start.

const HEADER_BYTES = 20;
const BAR = 3;

export class Waveform {
  #canvas;
  /** @type {Int16Array} The lowest and the highest sample of each moment, in turn. */
  #peaks = new Int16Array();
  /** @type {string | undefined} */
  #url;
  /** @type {number[]} */
  #marks = [];
  #played = 0;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas;
    new ResizeObserver(() => this.draw(this.#played)).observe(canvas);
  }

  /**
   * @param {string | undefined} url Of peaks in audiowaveform's format.
   * @param {number[]} marks Each as a share of the track's length.
   */
  async load(url, marks) {
    [this.#url, this.#marks, this.#peaks] = [url, marks, new Int16Array()];
    const response = url ? await fetch(url).catch(() => undefined) : undefined;
    const bytes = response?.ok ? await response.arrayBuffer().catch(() => undefined) : undefined;
    if (bytes && url === this.#url) this.#peaks = new Int16Array(bytes, HEADER_BYTES);
    this.draw(this.#played);
  }

  /** @param {number} played A share of the track's length. */
  draw(played) {
    this.#played = played;
    const [canvas, peaks] = [this.#canvas, this.#peaks];
    const { clientWidth: width, clientHeight: height } = canvas;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    const [pen, style] = [canvas.getContext("2d"), getComputedStyle(canvas)];
    if (!pen) return;
    pen.scale(devicePixelRatio, devicePixelRatio);
    const loudest = peaks.reduce((most, peak) => Math.max(most, Math.abs(peak)), 1);
    const index = (/** @type {number} */ x) => Math.floor((x / width) * (peaks.length / 2)) * 2;
    const [done, ahead] = [style.getPropertyValue("--accent"), style.color];
    for (let x = 0; x < width; x += BAR) {
      const own = peaks.subarray(index(x), Math.max(index(x) + 2, index(x + BAR)));
      const size = Math.max(2, (Math.max(0, ...own.map(Math.abs)) / loudest) * height * 0.92);
      pen.fillStyle = x < played * width ? done : ahead;
      pen.fillRect(x, (height - size) / 2, BAR - 1, size);
    }
    pen.fillStyle = style.getPropertyValue("--faint");
    this.#marks.forEach((mark) => pen.fillRect(Math.floor(mark * width), 0, 1, height));
    pen.fillStyle = done;
    pen.fillRect(Math.min(played * width, width - 2), 0, 2, height);
  }
}
