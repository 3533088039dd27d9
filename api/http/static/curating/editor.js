// A collection's editor: finding what to add, and putting the members in order.

import { api, base, request } from "../api.js";
import { autocomplete } from "../autocomplete.js";
import { announce } from "../dom.js";
import { conditions, explain, inTurn, isChanged, refresh, whenShown } from "./page.js";

const SCROLLING_EDGE = 80;
const finder = document.getElementById("finder");
const finderField = finder.parentNode;
const editor = () => document.querySelector("[data-collection]");
const orderOf = (list) => [...list.children].map((item) => item.dataset.member);

function write(work) {
  inTurn(() => work().catch(async (error) => {
    const message = await explain(error);
    if (error.status !== 412) await refresh().catch(() => {});
    announce(message, "bad");
  }));
}

async function find(text) {
  if (text.startsWith(`${base}/`)) return [{ label: text, note: "Add by address", item: text }];
  const own = [...document.getElementById("own-uploads").options]
    .filter((option) => option.text.toLowerCase().includes(text.toLowerCase()))
    .map((option) => ({ label: option.text, note: "Your upload", item: option.value }));
  const query = new URLSearchParams({ q: `${text}*`, limit: 8, facets: "none", format: "json" });
  const { items } = await api("GET", `/search?${query}`);
  const records = items.map(({ id, title, creators }) => ({ label: title ?? "Untitled", note: creators[0], item: id }));
  return [...own.slice(0, 4), ...records];
}

function add({ item, label }) {
  finder.value = "";
  write(async () => {
    await api("POST", `${editor().dataset.collection}/members`, { item });
    await refresh();
    announce(`Added “${label}” at the end.`);
  });
}

function saveOrder(item) {
  const list = item.parentNode;
  const members = orderOf(list);
  write(async () => {
    const options = { method: "PUT", json: { members }, headers: conditions(list) };
    const response = await request(`${editor().dataset.collection}/order`, options);
    editor().dataset.etag = response.headers.get("ETag");
    if (!list.isConnected) await refresh();
    announce(`Moved to place ${members.indexOf(item.dataset.member) + 1} of ${members.length}.`);
  });
}

/** The neighbour moves, since moving the item itself would take its focus and its pointer away. */
function step(item, direction) {
  const neighbour = direction < 0 ? item.previousElementSibling : item.nextElementSibling;
  if (neighbour) item[direction < 0 ? "after" : "before"](neighbour);
  return Boolean(neighbour);
}

function move(item, direction) {
  if (!step(item, direction)) return;
  item.scrollIntoView({ block: "nearest" });
  saveOrder(item);
}

function drag(handle, start) {
  const item = handle.closest("li");
  const before = orderOf(item.parentNode).join();
  const dragging = new AbortController();
  const middle = (other) => other && other.getBoundingClientRect().top + other.offsetHeight / 2;
  let y = start.clientY;

  function follow() {
    while (item.previousElementSibling && y < middle(item.previousElementSibling)) step(item, -1);
    while (item.nextElementSibling && y > middle(item.nextElementSibling)) step(item, 1);
  }
  const scrolling = setInterval(() => {
    if (y === start.clientY) return;
    scrollBy(0, 12 * ((y > innerHeight - SCROLLING_EDGE) - (y < SCROLLING_EDGE)));
    follow();
  }, 16);
  function drop() {
    dragging.abort();
    clearInterval(scrolling);
    item.classList.remove("dragged");
    if (orderOf(item.parentNode).join() !== before) saveOrder(item);
  }

  const { signal } = dragging;
  item.classList.add("dragged");
  handle.setPointerCapture(start.pointerId);
  addEventListener("pointermove", (event) => { y = event.clientY; follow(); }, { signal });
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, drop, { signal });
}

autocomplete(finder, { find, choose: add });

whenShown(() => {
  const list = document.querySelector(".members");
  if (!list) return;
  // It outlives each refresh, since the user may be typing the next search by then.
  if (!finderField.isConnected) document.querySelector(".finder").replaceWith(finderField);
  list.addEventListener("click", ({ target }) => {
    if (target.dataset.step) move(target.closest("li"), Number(target.dataset.step));
  });
  list.addEventListener("keydown", (event) => {
    const direction = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!direction || !event.target.closest(".mover")) return;
    event.preventDefault();
    move(event.target.closest("li"), direction);
  });
  list.addEventListener("pointerdown", (event) => {
    if (event.button === 0 && event.target.matches(".handle")) drag(event.target, event);
  });
});

// For what was typed before this script came.
if (finder.value) finder.dispatchEvent(new Event("input"));

addEventListener("beforeunload", (event) => {
  if ([...document.querySelectorAll("main form [name]")].some(isChanged)) event.preventDefault();
});
