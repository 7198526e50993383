// Draws a track's waveform, and shows on it what has been played and where the parts start.

/** The size of the header in a file of peaks, which has the format of the BBC's audiowaveform. */
const HEADER_BYTES = 20;
/** The distance from one bar to the next, in CSS pixels. One pixel of it is a gap. */
const BAR_PITCH = 3;
/** The height of the bar for silence. */
const MIN_BAR_HEIGHT = 2;
/** The fraction of the canvas's height that the loudest bar takes. */
const MAX_BAR_FRACTION = 0.92;
/** The width of the line that marks the current moment. */
const CURSOR_WIDTH = 2;

/** The picture of a track's loudness behind the seek slider. */
export class Waveform {
  #canvas;
  /** @type {Int16Array} The lowest and the highest sample of each moment, in turn. */
  #peaks = new Int16Array();
  /** @type {string | undefined} The URL last asked for. A late answer for another is dropped. */
  #latestUrl;
  /** @type {number[]} Where the parts start, as fractions of the track's duration. */
  #partStarts = [];
  /** The fraction of the track that has been played. */
  #played = 0;

  /**
   * Makes an empty waveform, which redraws itself whenever the canvas changes its size.
   * @param {HTMLCanvasElement} canvas
   */
  constructor(canvas) {
    this.#canvas = canvas;
    new ResizeObserver(() => this.draw(this.#played)).observe(canvas);
  }

  /**
   * Fetches and draws a track's peaks. Without them, the waveform is flat.
   * @param {string | undefined} url The URL of the peaks, if the track has any.
   * @param {number[]} partStarts Where the parts start, as fractions of the track's duration.
   */
  async load(url, partStarts) {
    this.#latestUrl = url;
    this.#partStarts = partStarts;
    this.#peaks = new Int16Array();

    const response = url ? await fetch(url).catch(() => undefined) : undefined;
    const bytes = response?.ok ? await response.arrayBuffer().catch(() => undefined) : undefined;
    if (bytes && url === this.#latestUrl) this.#peaks = new Int16Array(bytes, HEADER_BYTES);
    this.draw(this.#played);
  }

  /**
   * Draws the bars, a line at the start of each part, and the cursor.
   * @param {number} played The fraction of the track that has been played.
   */
  draw(played) {
    this.#played = played;
    const canvas = this.#canvas;
    const { clientWidth: width, clientHeight: height } = canvas;

    // Setting the size also clears the canvas.
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const context = canvas.getContext("2d");
    if (!context) return;
    context.scale(devicePixelRatio, devicePixelRatio);

    const style = getComputedStyle(canvas);
    const playedColour = style.getPropertyValue("--accent");
    const unplayedColour = style.color;
    const loudest = this.#peaks.reduce((max, peak) => Math.max(max, Math.abs(peak)), 1);
    for (let x = 0; x < width; x += BAR_PITCH) {
      const loudness = this.#peakBetween(x / width, (x + BAR_PITCH) / width) / loudest;
      const barHeight = Math.max(MIN_BAR_HEIGHT, loudness * height * MAX_BAR_FRACTION);
      context.fillStyle = x < played * width ? playedColour : unplayedColour;
      context.fillRect(x, (height - barHeight) / 2, BAR_PITCH - 1, barHeight);
    }

    context.fillStyle = style.getPropertyValue("--faint");
    for (const start of this.#partStarts) context.fillRect(Math.floor(start * width), 0, 1, height);

    context.fillStyle = playedColour;
    context.fillRect(Math.min(played * width, width - CURSOR_WIDTH), 0, CURSOR_WIDTH, height);
  }

  /**
   * Returns the greatest amplitude in a stretch of the track, looking at one moment at least.
   * @param {number} start A fraction of the track's duration.
   * @param {number} end A fraction of the track's duration.
   */
  #peakBetween(start, end) {
    const momentCount = this.#peaks.length / 2;
    const firstMoment = Math.floor(start * momentCount);
    const endMoment = Math.max(firstMoment + 1, Math.floor(end * momentCount));
    const peaks = this.#peaks.subarray(firstMoment * 2, endMoment * 2);
    return Math.max(0, ...peaks.map(Math.abs));
  }
}
