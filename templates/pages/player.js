// The player: keeps the sound, the waveform, the contents, the transcript and the address on one moment.

import { mark, parts } from "./contents.js";
import { byId, onClick, reveal, setAddress, setOrRemove } from "./dom.js";
import { onKeys } from "./gestures.js";
import { onHit } from "./hits.js";
import { Transcript } from "./transcript.js";
import { Waveform } from "./waveform.js";

/** @import { Part } from "./contents.js" */

/** Browsers land a little short of the time that they are asked for. */
const NEAR = 0.05;
/** This soon after a part's start, "previous" means the part before it. */
const RESTART = 3;

const player = byId("player");
const media = /** @type {HTMLMediaElement} */ (byId("media"));
const slider = /** @type {HTMLInputElement} */ (byId("seek"));
const volume = /** @type {HTMLInputElement} */ (byId("volume"));
const speed = /** @type {HTMLSelectElement} */ (byId("speed"));
const tracks = Array.from(byId("tracks").querySelectorAll("a"));
const timed = parts.filter((part) => part.spans.length > 0);
const waveform = new Waveform(/** @type {HTMLCanvasElement} */ (player.querySelector("canvas")));
const transcript = new Transcript((time) => go(current, time, true), showCaptions);

let current = Number(player.dataset.track) - 1;
/** Where the track is to start, until the browser knows enough of it to tell its own time. */
let start = Number(player.dataset.start);
/** @type {Part[] | undefined} */
let marked;

const now = () => (media.readyState === media.HAVE_NOTHING ? start : media.currentTime);
const length = (track = current) => Number(tracks[track]?.dataset.duration);

/**
 * @param {number} track
 * @param {number} time
 * @param {boolean} plays
 */
function go(track, time, plays) {
  const data = tracks[track]?.dataset;
  if (!data) return;
  start = Math.min(Math.max(time, 0), length(track));
  if (track !== current || media.error) {
    current = track;
    const captions = /** @type {{url: string, label: string, language: string | null}[]} */ (
      JSON.parse(data.captions ?? "[]")
    );
    media.replaceChildren(
      ...captions.map(({ url, label, language }) =>
        Object.assign(document.createElement("track"), {
          kind: "captions",
          src: url,
          label,
          srclang: language ?? "",
        }),
      ),
    );
    setOrRemove(media, "poster", data.poster);
    setOrRemove(media, "src", data.source);
    media.load();
    void transcript.load(tracks[track]?.href ?? "");
    showTrack();
  }
  media.currentTime = start;
  if (plays) play();
  else if (media.readyState === media.HAVE_NOTHING) showState();
  draw();
  setAddress({ part: undefined, ...address() });
}

/** @param {Part} part */
function goToPart({ link, spans: [first] }, plays = true) {
  if (!first) return;
  go(first.track, first.start, plays);
  setAddress({ track: undefined, t: undefined, part: link.dataset.part });
}

/** @param {number} seconds It runs on into the neighbouring file. */
function skip(seconds) {
  const [time, plays] = [now() + seconds, !media.paused];
  if (time < 0 && current > 0) go(current - 1, length(current - 1) + time, plays);
  else if (time > length() && tracks[current + 1]) go(current + 1, time - length(), plays);
  else go(current, time, plays);
}

/** @param {number} direction To the start of the next or the previous part, or else file. */
function step(direction) {
  const time = direction > 0 ? now() + NEAR : now() - RESTART;
  const isLater = (/** @type {Part} */ { spans: [first] }) =>
    !!first && (first.track > current || (first.track === current && first.start > time));
  const part = direction > 0 ? timed.find(isLater) : timed.findLast((part) => !isLater(part));
  if (part) goToPart(part, !media.paused);
  else if (direction > 0) go(current + 1, 0, !media.paused);
  else go(time > 0 ? current : Math.max(0, current - 1), 0, !media.paused);
}

function play() {
  // A browser refuses until the reader has touched the page, and the button then still says Play.
  if (tracks[current]?.dataset.source) media.play().catch(showState);
}

function toggle() {
  if (media.paused) play();
  else media.pause();
}

function playOn() {
  const next = tracks.findIndex((link, index) => index > current && link.dataset.source);
  if (next >= 0) go(next, 0, true);
}

function address() {
  return { track: String(current + 1), t: String(Math.floor(now() * 10) / 10) };
}

/** @param {number} version */
function showCaptions(version) {
  Array.from(media.textTracks).forEach(
    (track, index) => (track.mode = index === version ? "showing" : "disabled"),
  );
}

function showTrack() {
  const link = tracks[current];
  tracks.forEach((own) => setOrRemove(own, "aria-current", own === link ? "true" : undefined));
  reveal(link, byId("tracks"));
  byId("trouble").textContent = link?.dataset.source
    ? ""
    : "This recording has no copy that a browser can play.";
  slider.max = String(length());
  marked = undefined;
  const spans = timed
    .flatMap((part) => part.spans)
    .filter((span) => span.track === current && span.start > 0);
  void waveform.load(
    link?.dataset.waveform,
    spans.map((span) => span.start / length()),
  );
}

function showState() {
  player.classList.toggle("running", !media.paused);
  byId("play").setAttribute("aria-label", media.paused ? "Play" : "Pause");
}

function draw() {
  const time = now();
  const at = Math.min(time + NEAR, length() - NEAR);
  const playing = timed.filter(({ spans }) =>
    spans.some((span) => span.track === current && span.start <= at && at < span.end),
  );
  if (
    playing.length !== marked?.length ||
    playing.some((part, index) => part !== marked?.[index])
  ) {
    mark(timed, playing, true);
    const file = tracks[current]?.firstElementChild?.textContent ?? "";
    byId("playing").textContent = playing.map((part) => part.title).join(" · ") || file;
    marked = playing;
  }
  slider.value = String(time);
  slider.setAttribute("aria-valuetext", `${clock(time)} of ${clock(Math.round(length()))}`);
  byId("clock").textContent = `${clock(time + NEAR)} / ${clock(Math.round(length()))}`;
  byId("moment").setAttribute("href", `?${new URLSearchParams(address())}`);
  waveform.draw(time / length());
  transcript.follow(time);
}

/** @param {number} time */
function clock(time) {
  const [hours, minutes] = [Math.floor(time / 3600), Math.floor(time / 60) % 60];
  const two = (/** @type {number} */ number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(Math.floor(time) % 60)}`;
}

async function copyMoment() {
  const link = byId("moment");
  setAddress({ part: undefined, ...address() });
  // Only a secure site has the clipboard.
  const isCopied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  link.textContent = isCopied ? "Link copied" : "The address now has it";
  setTimeout(() => (link.textContent = "Link to this moment"), 2500);
}

tracks.forEach((link, index) => onClick(link, () => go(index, 0, true)));
timed.forEach((part) =>
  onClick(part.link, () => {
    goToPart(part);
    player.scrollIntoView({ block: "nearest" });
  }),
);
onHit((hit, isClicked) => {
  if (hit?.track === undefined || !isClicked) return;
  go(hit.track, hit.time ?? 0, true);
  player.scrollIntoView({ block: "nearest" });
});
onClick(byId("play"), toggle);
onClick(byId("back"), () => step(-1));
onClick(byId("on"), () => step(1));
onClick(byId("moment"), () => void copyMoment());
slider.addEventListener("input", () => {
  media.currentTime = start = slider.valueAsNumber;
  draw();
});
slider.addEventListener("change", () => setAddress({ part: undefined, ...address() }));
slider.addEventListener("keydown", (event) => {
  const seconds = { ArrowLeft: -5, ArrowDown: -5, ArrowRight: 5, ArrowUp: 5 }[event.key];
  if (!seconds || event.altKey) return;
  event.preventDefault();
  skip(seconds);
});
volume.addEventListener(
  "input",
  () => ([media.volume, media.muted] = [volume.valueAsNumber, false]),
);
speed.addEventListener(
  "change",
  () => (media.defaultPlaybackRate = media.playbackRate = Number(speed.value)),
);
media.addEventListener(
  "volumechange",
  () => (volume.value = String(media.muted ? 0 : media.volume)),
);
media.addEventListener("timeupdate", draw);
media.addEventListener("play", showState);
media.addEventListener("pause", showState);
media.addEventListener("ended", playOn);
media.addEventListener(
  "error",
  () =>
    (byId("trouble").textContent =
      "This recording cannot be played here. Try again, or download it."),
);
// With a programme beside the player, the arrows turn its pages.
const hasArrows = () => !document.getElementById("turner") && document.activeElement !== media;
onKeys({
  " ": () => !document.activeElement?.matches("button, video") && toggle(),
  k: toggle,
  j: () => skip(-10),
  l: () => skip(10),
  p: () => step(-1),
  n: () => step(1),
  m: () => void (media.muted = !media.muted),
  ArrowLeft: () => hasArrows() && skip(-5),
  ArrowRight: () => hasArrows() && skip(5),
});

media.controls = media instanceof HTMLVideoElement;
byId("deck").hidden = false;
showTrack();
draw();

// A file server gives the same page whatever the address asks for.
const asked = new URLSearchParams(location.search);
const named = timed.find((part) => part.link.dataset.part === asked.get("part"));
const track = Number(asked.get("track") ?? current + 1) - 1;
const time = Number(asked.get("t"));
if (named && !asked.has("track") && !asked.has("t")) {
  if (named.spans[0]?.track !== current || named.spans[0].start !== start) goToPart(named, false);
} else if (track !== current || (start === 0 && time > 0)) go(track, time || 0, false);
