// Runs the player. It keeps the recording, the waveform, the table of contents, the transcript and
// the address all on the same moment.
//
// Times are in seconds. Tracks count from 0 here, and from 1 in the address and in the HTML.

import { markCurrentParts, parts } from "./contents.js";
import { byId, onClick, scrollWithin, setAddress, setOrRemove } from "./dom.js";
import { onKeys } from "./gestures.js";
import { onHit } from "./hits.js";
import { Transcript } from "./transcript.js";
import { Waveform } from "./waveform.js";

/** @import { Part } from "./contents.js" */

/**
 * One file of captions for a track.
 * @typedef {{url: string, label: string, language: string | null}} Captions
 */

/** How far short of the time that it was asked for a browser may land. */
const SEEK_TOLERANCE = 0.05;
/** For this long after a part's start, "previous" means the part before it, and not its start. */
const RESTART_WINDOW = 3;
/** How far the arrow keys skip. */
const SHORT_SKIP = 5;
/** How far the keys J and L skip. */
const LONG_SKIP = 10;
/** How long the link to this moment says that it was copied. */
const COPIED_NOTICE_MS = 2500;

const player = byId("player");
const media = /** @type {HTMLMediaElement} */ (byId("media"));
const seekSlider = /** @type {HTMLInputElement} */ (byId("seek"));
const volumeSlider = /** @type {HTMLInputElement} */ (byId("volume"));
const speedMenu = /** @type {HTMLSelectElement} */ (byId("speed"));
/** The link to each track. Its data attributes describe the track. */
const trackLinks = Array.from(byId("tracks").querySelectorAll("a"));
const playableParts = parts.filter((part) => part.spans.length > 0);
const waveform = new Waveform(/** @type {HTMLCanvasElement} */ (player.querySelector("canvas")));
const transcript = new Transcript((time) => seek(currentTrack, time, { play: true }), showCaptions);

/** The index of the track that is loaded. */
let currentTrack = Number(player.dataset.track) - 1;
/** The time that was last asked for. It stands in until the browser has loaded the track. */
let requestedTime = Number(player.dataset.start);
/** @type {Part[] | undefined} The parts that are marked as playing. Undefined forces a redraw. */
let markedParts;

/** Returns the time in the current track. */
function currentTime() {
  return media.readyState === media.HAVE_NOTHING ? requestedTime : media.currentTime;
}

/**
 * Returns how long a track lasts.
 * @param {number} [track] By default the current one.
 */
function duration(track = currentTrack) {
  return Number(trackLinks[track]?.dataset.duration);
}

/**
 * Goes to a time in a track, and puts it into the address. Does nothing if there is no such track.
 * @param {number} track
 * @param {number} time It is clamped to the track.
 * @param {{play: boolean}} options Whether to start playing there.
 */
function seek(track, time, { play }) {
  const link = trackLinks[track];
  if (!link) return;

  requestedTime = Math.min(Math.max(time, 0), duration(track));
  // After an error, loading the same track again gives it another try.
  if (track !== currentTrack || media.error) {
    currentTrack = track;
    loadTrack(link);
  }
  media.currentTime = requestedTime;

  if (play) {
    startPlaying();
  } else if (media.readyState === media.HAVE_NOTHING) {
    // Loading a track stops the playing without a `pause` event.
    renderPlayButton();
  }
  renderTime();
  putMomentInAddress();
}

/**
 * Loads the current track's recording, poster, captions and transcript.
 * @param {HTMLAnchorElement} link The track's link.
 */
function loadTrack(link) {
  const captions = /** @type {Captions[]} */ (JSON.parse(link.dataset.captions ?? "[]"));
  media.replaceChildren(...captions.map(createCaptionsElement));
  setOrRemove(media, "poster", link.dataset.poster);
  setOrRemove(media, "src", link.dataset.source);
  media.load();

  void transcript.load(link.href);
  renderTrack();
}

/**
 * Creates the `<track>` element for a file of captions.
 * @param {Captions} captions
 */
function createCaptionsElement({ url, label, language }) {
  const element = document.createElement("track");
  element.kind = "captions";
  element.src = url;
  element.label = label;
  element.srclang = language ?? "";
  return element;
}

/**
 * Goes to the start of a part, and names the part in the address in place of a time.
 * @param {Part} part
 * @param {{play: boolean}} options Whether to start playing there.
 */
function seekToPart(part, options) {
  const [firstSpan] = part.spans;
  if (!firstSpan) return;
  seek(firstSpan.track, firstSpan.start, options);
  setAddress({ track: undefined, t: undefined, part: part.link.dataset.part });
}

/**
 * Skips forwards or backwards, running on into the neighbouring track if need be.
 * @param {number} seconds Negative to skip backwards.
 */
function skip(seconds) {
  const time = currentTime() + seconds;
  const options = { play: !media.paused };

  if (time < 0 && currentTrack > 0) {
    seek(currentTrack - 1, duration(currentTrack - 1) + time, options);
  } else if (time > duration() && trackLinks[currentTrack + 1]) {
    seek(currentTrack + 1, time - duration(), options);
  } else {
    seek(currentTrack, time, options);
  }
}

/** Goes to the start of the next part, or of the next track if no part follows. */
function goToNext() {
  const time = currentTime() + SEEK_TOLERANCE;
  const options = { play: !media.paused };

  const next = playableParts.find((part) => startsAfter(part, time));
  if (next) seekToPart(next, options);
  else seek(currentTrack + 1, 0, options);
}

/**
 * Goes back to the start of this part, or of the one before if this one has only just begun.
 * Where no part comes before, it does the same with tracks.
 */
function goToPrevious() {
  const time = currentTime() - RESTART_WINDOW;
  const options = { play: !media.paused };

  const previous = playableParts.findLast((part) => !startsAfter(part, time));
  if (previous) seekToPart(previous, options);
  else if (time > 0) seek(currentTrack, 0, options);
  else seek(Math.max(0, currentTrack - 1), 0, options);
}

/**
 * Returns whether a part starts after `time` in the current track, or in a later track.
 * @param {Part} part
 * @param {number} time
 */
function startsAfter(part, time) {
  const [firstSpan] = part.spans;
  if (!firstSpan) return false;
  if (firstSpan.track !== currentTrack) return firstSpan.track > currentTrack;
  return firstSpan.start > time;
}

/** Starts playing, if the track has a copy that browsers can play. */
function startPlaying() {
  if (!trackLinks[currentTrack]?.dataset.source) return;
  // A browser refuses until the reader has touched the page. The button must then still say Play.
  media.play().catch(renderPlayButton);
}

/** Plays if the player is paused, and pauses if it is playing. */
function togglePlaying() {
  if (media.paused) startPlaying();
  else media.pause();
}

/** Plays the next track that has a playable copy, if there is one. */
function playNextTrack() {
  const next = trackLinks.findIndex((link, index) => index > currentTrack && link.dataset.source);
  if (next >= 0) seek(next, 0, { play: true });
}

/** Returns the query parameters that name the current moment, to a tenth of a second. */
function momentParameters() {
  return { track: String(currentTrack + 1), t: String(Math.floor(currentTime() * 10) / 10) };
}

/** Makes the address name the current moment, in place of any part. */
function putMomentInAddress() {
  setAddress({ part: undefined, ...momentParameters() });
}

/** Puts the current moment into the address and copies that, and says briefly whether it could. */
async function copyMoment() {
  const link = byId("moment");
  putMomentInAddress();

  // Only a secure site has the clipboard.
  const isCopied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  link.textContent = isCopied ? "Link copied" : "The address now has it";
  setTimeout(() => {
    link.textContent = "Link to this moment";
  }, COPIED_NOTICE_MS);
}

/**
 * Shows one of the track's files of captions, and hides the others.
 * @param {number} wanted The file's index.
 */
function showCaptions(wanted) {
  for (const [index, captions] of Array.from(media.textTracks).entries()) {
    captions.mode = index === wanted ? "showing" : "disabled";
  }
}

/** Updates all that depends on the track: the list of tracks, the slider and the waveform. */
function renderTrack() {
  const currentLink = trackLinks[currentTrack];
  for (const link of trackLinks) {
    setOrRemove(link, "aria-current", link === currentLink ? "true" : undefined);
  }
  scrollWithin(currentLink, byId("tracks"));

  byId("trouble").textContent = currentLink?.dataset.source
    ? ""
    : "This recording has no copy that a browser can play.";
  seekSlider.max = String(duration());
  markedParts = undefined;

  const partStarts = playableParts
    .flatMap((part) => part.spans)
    .filter((span) => span.track === currentTrack && span.start > 0)
    .map((span) => span.start / duration());
  void waveform.load(currentLink?.dataset.waveform, partStarts);
}

/** Makes the main button say Play or Pause. */
function renderPlayButton() {
  player.classList.toggle("running", !media.paused);
  byId("play").setAttribute("aria-label", media.paused ? "Play" : "Pause");
}

/** Updates all that depends on the time: the parts, the clock, the waveform and the transcript. */
function renderTime() {
  const time = currentTime();
  renderPlayingParts(time);

  const total = formatTime(Math.round(duration()));
  seekSlider.value = String(time);
  seekSlider.setAttribute("aria-valuetext", `${formatTime(time)} of ${total}`);
  byId("clock").textContent = `${formatTime(time + SEEK_TOLERANCE)} / ${total}`;
  byId("moment").setAttribute("href", `?${new URLSearchParams(momentParameters())}`);

  waveform.draw(time / duration());
  transcript.follow(time);
}

/**
 * Marks and names the parts that play at `time`, if they have changed.
 * Outside any part, it names the track.
 * @param {number} time
 */
function renderPlayingParts(time) {
  // At the very end of a track, its last part still counts as playing.
  const moment = Math.min(time + SEEK_TOLERANCE, duration() - SEEK_TOLERANCE);
  const playing = playableParts.filter(({ spans }) =>
    spans.some(
      ({ track, start, end }) => track === currentTrack && start <= moment && moment < end,
    ),
  );

  const isUnchanged =
    playing.length === markedParts?.length &&
    playing.every((part, index) => part === markedParts?.[index]);
  if (isUnchanged) return;

  markCurrentParts(playableParts, playing, { scroll: true });
  const trackTitle = trackLinks[currentTrack]?.firstElementChild?.textContent ?? "";
  byId("playing").textContent = playing.map((part) => part.title).join(" · ") || trackTitle;
  markedParts = playing;
}

/**
 * Writes a time as a clock shows it, such as "4:05" or "1:04:05".
 * @param {number} time
 */
function formatTime(time) {
  const hours = Math.floor(time / 3600);
  const minutes = Math.floor(time / 60) % 60;
  const seconds = String(Math.floor(time) % 60).padStart(2, "0");
  if (!hours) return `${minutes}:${seconds}`;
  return `${hours}:${String(minutes).padStart(2, "0")}:${seconds}`;
}

/**
 * Makes the arrow keys skip on the seek slider, in place of moving it by the browser's step.
 * @param {KeyboardEvent} event
 */
function skipOnSliderKey(event) {
  const seconds = {
    ArrowLeft: -SHORT_SKIP,
    ArrowDown: -SHORT_SKIP,
    ArrowRight: SHORT_SKIP,
    ArrowUp: SHORT_SKIP,
  }[event.key];
  if (!seconds || event.altKey) return;
  event.preventDefault();
  skip(seconds);
}

/**
 * Skips for an arrow key. Returns `false` if the key is another's: a page-turner beside the player
 * turns its pages with the arrows, and a focused video seeks by itself.
 * @param {number} seconds
 */
function skipOnArrowKey(seconds) {
  if (document.getElementById("turner") || document.activeElement === media) return false;
  skip(seconds);
  return true;
}

/** Plays or pauses for the space bar. Returns `false` if a focused button or video needs it. */
function toggleOnSpaceKey() {
  if (document.activeElement?.matches("button, video")) return false;
  togglePlaying();
  return true;
}

/** Turns the sound off, or on again. */
function toggleMuted() {
  media.muted = !media.muted;
}

/**
 * Goes to the part or the moment that the address asks for, unless the server started there.
 * A static host does not, as it sends the same HTML whatever the query is.
 */
function followAddress() {
  const query = new URLSearchParams(location.search);

  const part = playableParts.find(({ link }) => link.dataset.part === query.get("part"));
  if (part && !query.has("track") && !query.has("t")) {
    const [firstSpan] = part.spans;
    const isThere = firstSpan?.track === currentTrack && firstSpan.start === requestedTime;
    if (!isThere) seekToPart(part, { play: false });
    return;
  }

  const track = Number(query.get("track") ?? currentTrack + 1) - 1;
  const time = Number(query.get("t"));
  if (track !== currentTrack || (requestedTime === 0 && time > 0)) {
    seek(track, time || 0, { play: false });
  }
}

// Links that lead to a moment.
trackLinks.forEach((link, index) => onClick(link, () => seek(index, 0, { play: true })));
for (const part of playableParts) {
  onClick(part.link, () => {
    seekToPart(part, { play: true });
    player.scrollIntoView({ block: "nearest" });
  });
}
onHit((hit, isClicked) => {
  if (hit?.track === undefined || !isClicked) return;
  seek(hit.track, hit.time ?? 0, { play: true });
  player.scrollIntoView({ block: "nearest" });
});

// The controls.
onClick(byId("play"), togglePlaying);
onClick(byId("back"), goToPrevious);
onClick(byId("on"), goToNext);
onClick(byId("moment"), () => void copyMoment());
seekSlider.addEventListener("input", () => {
  requestedTime = seekSlider.valueAsNumber;
  media.currentTime = requestedTime;
  renderTime();
});
seekSlider.addEventListener("change", putMomentInAddress);
seekSlider.addEventListener("keydown", skipOnSliderKey);
volumeSlider.addEventListener("input", () => {
  media.volume = volumeSlider.valueAsNumber;
  media.muted = false;
});
speedMenu.addEventListener("change", () => {
  media.playbackRate = Number(speedMenu.value);
  // Loading another track resets the rate to the default.
  media.defaultPlaybackRate = Number(speedMenu.value);
});

// What the browser reports of the recording.
media.addEventListener("volumechange", () => {
  volumeSlider.value = String(media.muted ? 0 : media.volume);
});
media.addEventListener("timeupdate", renderTime);
media.addEventListener("play", renderPlayButton);
media.addEventListener("pause", renderPlayButton);
media.addEventListener("ended", playNextTrack);
media.addEventListener("error", () => {
  byId("trouble").textContent = "This recording cannot be played here. Try again, or download it.";
});

onKeys({
  " ": toggleOnSpaceKey,
  k: togglePlaying,
  j: () => skip(-LONG_SKIP),
  l: () => skip(LONG_SKIP),
  p: goToPrevious,
  n: goToNext,
  m: toggleMuted,
  ArrowLeft: () => skipOnArrowKey(-SHORT_SKIP),
  ArrowRight: () => skipOnArrowKey(SHORT_SKIP),
});

// These controls replace the browser's for sound. A video keeps the browser's as well.
media.controls = media instanceof HTMLVideoElement;
byId("deck").hidden = false;
renderTrack();
renderTime();
followAddress();
