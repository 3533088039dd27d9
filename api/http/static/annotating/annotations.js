// Annotating on a record's page. After each change the server draws the notes again.

import { request, root, user } from "../api.js";
import { announce } from "../dom.js";
import { actions } from "./actions.js";
import { composer } from "./composer.js";
import { showRegions } from "./stage.js";

const YEAR = 365 * 24 * 60 * 60;
const byId = (id) => document.getElementById(id);
const section = byId("annotations");
let turn = 0;

async function redraw() {
  const mine = ++turn;
  const address = location.pathname.slice(root.length) + location.search;
  const response = await request(address, { headers: { Accept: "text/html" } });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (mine !== turn) return;
  const focused = section.contains(document.activeElement) && document.activeElement;
  const drafts = [...section.querySelectorAll(".note form")].map((form) => [form.closest(".note").id, form]);
  for (const id of ["annotations-head", "annotations-list"]) byId(id).replaceWith(page.getElementById(id));
  for (const [id, form] of drafts) byId(id)?.querySelector(".note-main").append(form);
  if (focused) (focused.isConnected ? focused : (byId(focused.id) ?? byId("annotations-title"))).focus();
  showRegions(section);
}

/** A cookie holds the choice, so that it goes with the reader from record to record. */
function look(whose) {
  document.cookie = `muniment_annotations=${whose}; path=${root || "/"}; max-age=${YEAR}; samesite=lax`;
  const address = new URL(location.href);
  for (const name of ["annotations", "before", "creator"]) address.searchParams.delete(name);
  history.replaceState(null, "", address);
}

async function done({ iri, message }) {
  if (message) announce(message);
  try {
    await redraw();
  } catch {
    return announce("That is saved, but the page could not be renewed. Reload it.", "bad");
  }
  const note = [...section.querySelectorAll(".note")].find((each) => each.dataset.iri === iri);
  note?.classList.add("lit");
  note?.scrollIntoView({ block: "nearest" });
}

/** A new note is on the first page, and in no view that leaves its author out. */
function posted(iri, message) {
  const { whose } = section.querySelector("[data-whose][aria-current]").dataset;
  if (whose === "none") look(user ? "trusted" : "all");
  else if (new URLSearchParams(location.search).has("before")) look(whose);
  return done({ iri, message });
}

section.addEventListener("click", async (event) => {
  const button = event.target.closest("[data-action]");
  const choice = event.target.closest("[data-whose]");
  try {
    if (button) await actions[button.dataset.action](button.closest(".note"), button, done);
    if (choice && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      look(choice.dataset.whose);
      await redraw();
    }
  } catch (error) {
    announce(error.message, "bad");
  }
});

section.classList.add("scripted");
if (byId("composer")) composer(byId("composer"), section.dataset.item, posted);
showRegions(section);
