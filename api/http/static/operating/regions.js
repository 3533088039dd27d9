// Bring parts of a page up to date from the server's own rendering of it.

import { announce } from "../dom.js";

const POLL_MS = 1000;
const clock = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
// What the server last sent for each region, so that one which is the same is left alone.
const sent = new Map(regionsOf(document).map((region) => [region.id, region.outerHTML]));
let timer;
let turn = 0;
let laterTurn = 0;

function regionsOf(page) {
  return [...page.querySelectorAll("[data-region]")];
}

export function parsed(html) {
  return new DOMParser().parseFromString(html, "text/html");
}

async function fetched(address) {
  const response = await fetch(address, { headers: { Accept: "text/html" } });
  if (!response.ok) throw new Error(`The page could not be renewed (${response.status}). Reload it.`);
  return parsed(await response.text());
}

function showLocalTimes() {
  for (const time of document.querySelectorAll("time")) {
    time.textContent = clock.format(new Date(time.dateTime));
  }
}

function replace(old, fresh) {
  const focused = old.contains(document.activeElement) && document.activeElement;
  old.replaceWith(fresh);
  if (!focused) return;
  const same = focused.id && document.getElementById(focused.id);
  if (!same) fresh.tabIndex = -1;
  (same || fresh).focus({ preventScroll: true });
}

/** Renew each region that has changed, or only `alone`, which has an address of its own. */
export async function refresh(alone) {
  const mine = alone ? turn : ++turn;
  const page = await fetched(alone?.dataset.alone ?? location.href);
  if (!alone && mine !== turn) return;
  const said = document.querySelector("[data-says]")?.dataset.says;
  for (const old of alone ? [alone] : regionsOf(document)) {
    const fresh = page.getElementById(old.id);
    if (!fresh && alone) old.remove();
    if (!fresh || fresh.outerHTML === sent.get(old.id)) continue;
    sent.set(old.id, fresh.outerHTML);
    replace(old, fresh);
  }
  const says = document.querySelector("[data-says]")?.dataset.says;
  if (says && says !== said) tell(says);
  settle();
}

/** For screen readers only: others can see it on the page. */
export function tell(text) {
  const message = Object.assign(document.createElement("p"), { className: "visually-hidden" });
  message.textContent = text;
  document.getElementById("announcements").append(message);
  setTimeout(() => message.remove(), 5000);
}

/** Fill in the part that is too slow to come with the page. */
export async function loadLater() {
  const part = document.querySelector("[data-later]");
  if (!part) return;
  const mine = ++laterTurn;
  part.ariaBusy = "true";
  try {
    const page = await fetched(`${location.pathname}?${part.dataset.later}`);
    if (mine === laterTurn) replace(part, page.getElementById(part.id));
  } catch (error) {
    part.ariaBusy = null;
    announce(error.message, "bad");
  }
}

function settle() {
  showLocalTimes();
  clearTimeout(timer);
  if (document.querySelector("[data-poll]")) timer = setTimeout(poll, POLL_MS);
}

async function poll() {
  try {
    await refresh();
  } catch (error) {
    // A job outlives a restart of the server, so one that cannot be reached is asked again.
    if (error instanceof TypeError) timer = setTimeout(poll, 5 * POLL_MS);
    else announce(error.message, "bad");
  }
}

settle();
loadLater();
