// The mapping's editor: the preview follows what is typed.

import { api, href, request } from "../api.js";
import { announce } from "../dom.js";
import { confirmed, fieldsOf, upload, whileBusy } from "./calls.js";
import { colour } from "./colouring.js";
import { parsed } from "./regions.js";

const PAUSE_MS = 350;
const [form, text, defaults, preview, state, mistake, unsaved, suggest] = [
  "editor", "mapping", "defaults", "preview", "preview-state", "mistake", "unsaved", "suggest",
].map((id) => document.getElementById(id));
const { dataset, file } = form.dataset;

const typed = () => ({ mapping: text.value, changes: fieldsOf(defaults) });
let saved = JSON.stringify(typed());
let previewed;
let timer;

function show(page) {
  const problem = page.querySelector("[data-mistake]");
  mistake.textContent = problem?.textContent ?? "";
  preview.querySelector(".waiting")?.remove();
  if (problem) {
    state.textContent = preview.querySelector("details") ? "From before the mistake" : "";
    return;
  }
  for (const part of page.querySelectorAll("[data-key]")) {
    part.open = preview.querySelector(`[data-key="${part.dataset.key}"]`)?.open ?? part.open;
  }
  state.textContent = page.querySelector("[data-summary]").dataset.summary;
  preview.replaceChildren(...page.body.children);
}

/** One request at a time, and another if something was typed meanwhile. */
function renew() {
  return whileBusy(preview, async () => {
    while (previewed !== JSON.stringify(typed())) {
      const json = typed();
      const answer = await request(`/admin/datasets/${dataset}/preview`, { method: "POST", json });
      previewed = JSON.stringify(json);
      show(parsed(await answer.text()));
    }
  }).catch((error) => (mistake.textContent = error.message));
}

function changed() {
  colour(text);
  unsaved.hidden = saved === JSON.stringify(typed());
  clearTimeout(timer);
  timer = setTimeout(renew, PAUSE_MS);
}

async function drafted() {
  return (await api("POST", `/api/datasets/${dataset}/suggestion`)).mapping;
}

async function save(andRun) {
  const now = typed();
  if (JSON.stringify(now) !== saved) {
    const hasMapping = Boolean(now.mapping.trim());
    if (hasMapping) await upload(dataset, file, now.mapping);
    await api("PATCH", `/api/datasets/${dataset}`, { ...now.changes, mapping: hasMapping ? file : "" });
    saved = JSON.stringify(now);
    changed();
  }
  if (!andRun) return announce("The mapping is saved. The next run applies it.");
  await api("POST", "/api/jobs", { dataset });
  location.assign(href(`/admin/datasets/${dataset}`));
}

const complain = (error) => announce(error.message, "bad");

form.addEventListener("input", changed);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  whileBusy(event.submitter ?? form, () => save(event.submitter?.value === "run")).catch(complain);
});
suggest.addEventListener("click", () => {
  whileBusy(suggest, async () => {
    if (text.value.trim() && !(await confirmed("Replace the mapping", "The draft takes the place of the text in the editor."))) return;
    text.value = await drafted();
    changed();
  }).catch(complain);
});
addEventListener("beforeunload", (event) => unsaved.hidden || event.preventDefault());

colour(text);
await renew();
if ("new" in form.dataset && !text.value && preview.querySelector("[data-needs-mapping]")) {
  const draft = await drafted().catch(complain);
  text.value ||= draft ?? "";
  changed();
}
