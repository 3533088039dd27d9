// Play an exhibition one work at a time. Without this script, the works follow each other down the page.

const slides = [...document.querySelectorAll(".slide")];
const control = (name) => document.querySelector(`.controls [data-do=${name}]`);
const isOn = (name) => control(name).ariaPressed === "true";
const players = (slide) => [...slide.querySelectorAll("audio, video")];
const LOOKING_MS = 6000;
const MS_PER_CHARACTER = 50;
const SWIPE_PIXELS = 60;
let at = 0;
let timer;

function show(wanted) {
  const index = Math.min(Math.max(wanted, 0), slides.length - 1);
  const hadFocus = slides[at].contains(document.activeElement);
  const hasMoved = index !== at;
  if (hasMoved) for (const player of players(slides[at])) player.pause();
  at = index;
  slides.forEach((slide, each) => (slide.hidden = each !== at));
  if (hadFocus) document.getElementById("main").focus();
  for (const image of slides[at + 1]?.querySelectorAll("img") ?? []) image.loading = "eager";
  document.querySelector("progress").value = at;
  const title = at ? `: ${slides[at].querySelector("h2").textContent}` : "";
  const spoken = Object.assign(document.createElement("span"), { className: "visually-hidden", textContent: title });
  document.getElementById("place").replaceChildren(at ? slides[at].ariaLabel : "Title", spoken);
  control("previous").ariaDisabled = String(at === 0);
  control("next").ariaDisabled = String(at === slides.length - 1);
  history.replaceState(null, "", at ? `#${at}` : location.pathname);
  // A browser may refuse sound before the first click. The player's own button then starts it.
  if (hasMoved) players(slides[at])[0]?.play().catch(schedule);
  schedule();
}

/** Autoplay waits for sound or video to end, or else for as long as the caption takes to read. */
function schedule() {
  clearTimeout(timer);
  if (!isOn("autoplay") || players(slides[at]).some((player) => !player.paused && !player.error)) return;
  const text = slides[at].querySelector(".caption, .lead")?.textContent ?? "";
  timer = setTimeout(() => show((at + 1) % slides.length), LOOKING_MS + text.length * MS_PER_CHARACTER);
}

function toggle(name) {
  control(name).ariaPressed = String(!isOn(name));
}

const actions = {
  next: () => show(at + 1),
  previous: () => show(at - 1),
  first: () => show(0),
  last: () => show(slides.length - 1),
  autoplay() {
    toggle("autoplay");
    schedule();
  },
  captions() {
    toggle("captions");
    document.body.classList.toggle("uncaptioned", !isOn("captions"));
  },
  fullScreen: () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen?.()),
  leave: () => document.fullscreenElement || document.getElementById("leave").click(),
};
const KEYS = {
  arrowright: "next", pagedown: "next", " ": "next", arrowleft: "previous", pageup: "previous",
  home: "first", end: "last", p: "autoplay", c: "captions", f: "fullScreen", escape: "leave",
};

function failed(media) {
  if (media.matches("audio, video")) {
    const notice = Object.assign(document.createElement("p"), { className: "notice", textContent: `The ${media.localName} cannot be played.` });
    media.closest(".slide").querySelector(".label").append(notice);
  } else if (media.dataset.smaller && media.dataset.smaller !== media.getAttribute("src")) {
    media.src = media.dataset.smaller;
    return;
  }
  media.closest(".work")?.querySelector(".stand-by").removeAttribute("hidden");
  media.remove();
  schedule();
}

document.addEventListener("click", ({ target }) => actions[target.dataset.do]?.());
document.addEventListener("keydown", (event) => {
  const action = actions[KEYS[event.key.toLowerCase()]];
  const isTaken = event.target.matches(event.key === " " ? "button, audio, video" : "audio, video") && event.key !== "Escape";
  if (!action || isTaken || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
});
document.addEventListener("touchstart", ({ touches, target }) => {
  if (touches.length > 1 || target.matches("audio, video")) return;
  const from = touches[0].clientX;
  document.addEventListener("touchend", ({ changedTouches }) => {
    const distance = changedTouches[0].clientX - from;
    if (Math.abs(distance) > SWIPE_PIXELS) show(at - Math.sign(distance));
  }, { once: true });
});
document.addEventListener("fullscreenchange", () => (control("fullScreen").ariaPressed = String(Boolean(document.fullscreenElement))));
for (const change of ["play", "pause"]) document.addEventListener(change, schedule, true);
document.addEventListener("error", ({ target }) => target.closest?.(".slide") && failed(target), true);
addEventListener("hashchange", () => /^#\d+$/.test(location.hash) && show(Number(location.hash.slice(1))));

for (const image of [...document.images]) if (image.complete && image.currentSrc && !image.naturalWidth) failed(image);
for (const part of document.querySelectorAll("[data-scripted]")) part.hidden = false;
for (const label of document.querySelectorAll(".label, .opening")) label.tabIndex = 0;
control("fullScreen").hidden = !document.fullscreenEnabled;
document.body.classList.add("scripted");
show(Number.parseInt(location.hash.slice(1), 10) || 0);
