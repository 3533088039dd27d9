// Forms and buttons that call the JSON API.
//
//   data-api      "METHOD /path". A {name} in the path takes that field out of the body.
//   data-body     a button's JSON
//   data-confirm  what to warn of first
//   data-done     what to say afterwards
//   data-then     where to go, with {keys} of the answer. Without it the page is refreshed.
//
// A field's name may be a.b for a nested key, and end in [] for a list. A form with a file is
// sent as multipart, and a PATCH has only the fields that were changed.
// An element with data-answer="key" shows that key of the answer in its input.

import { href, request } from "../api.js";
import { announce, element } from "../dom.js";
import { conditions, explain, inTurn, isChanged, openDialog, refresh, whenShown } from "./page.js";

const CARRIED = "muniment.message";

function valueOf(field) {
  if (field.type === "checkbox") return field.checked;
  if (field.type === "number") return field.value ? field.valueAsNumber : undefined;
  if (field.type === "datetime-local") return field.value ? new Date(field.value).toISOString() : undefined;
  return "optional" in field.dataset ? field.value.trim() || undefined : field.value;
}

function valuesOf(field) {
  if (field.type === "checkbox") return field.checked ? [field.value] : [];
  return field.value.split("\n").map((line) => line.trim()).filter(Boolean);
}

function jsonOf(form) {
  const json = {};
  for (const field of form.querySelectorAll("[name]")) {
    if (form.dataset.api.startsWith("PATCH") && !isChanged(field)) continue;
    const keys = field.name.replace("[]", "").split(".");
    const key = keys.pop();
    const owner = keys.reduce((outer, inner) => (outer[inner] ??= {}), json);
    owner[key] = field.name.endsWith("[]") ? [...(owner[key] ?? []), ...valuesOf(field)] : valueOf(field);
  }
  return json;
}

/** The path with its {keys} filled in. Those keys leave `values`. */
function filled(path, values) {
  return path.replace(/\{(\w+)\}/g, (_, key) => {
    const value = String(values[key]).trim();
    delete values[key];
    // Dots or a slash would make the path another route's.
    if (!/^\w[^/]*$/.test(value)) throw new Error(`There is nobody by the name “${value}”.`);
    return encodeURIComponent(value);
  });
}

function contentOf(control) {
  if (control.querySelector("[type=file]")) return { body: new FormData(control) };
  if (control.matches("form")) return { json: jsonOf(control) };
  return { json: control.dataset.body && JSON.parse(control.dataset.body) };
}

function confirmed(action, warning) {
  const buttons = element(
    "form",
    { method: "dialog", class: "actions" },
    element("button", { class: "danger", value: "yes" }, action),
    element("button", { autofocus: true }, "Cancel"),
  );
  const dialog = openDialog("Are you sure?", element("p", {}, warning), buttons);
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes")));
}

async function send(control, content) {
  const { api, done, then } = control.dataset;
  const [method, path] = api.split(" ");
  const response = await request(filled(path, content.json), { method, headers: conditions(control), ...content });
  const answer = await response.json().catch(() => ({}));
  if (then) {
    sessionStorage.setItem(CARRIED, done);
    return location.assign(href(filled(then, answer)));
  }
  await refresh(control.getAttribute("id"));
  announce(done);
  for (const place of document.querySelectorAll("[data-answer]")) {
    if (!(place.dataset.answer in answer)) continue;
    const input = place.querySelector("input");
    place.hidden = false;
    input.value = answer[place.dataset.answer];
    input.focus();
    input.select();
  }
}

function complain(control, message) {
  const form = document.getElementById(control.getAttribute("id"));
  if (!form) return announce(message, "bad");
  const notice = element("p", { class: "notice bad refusal", role: "alert" }, message);
  form.append(notice);
  notice.scrollIntoView({ block: "nearest" });
}

async function run(control) {
  if (control.ariaBusy) return;
  const { confirm } = control.dataset;
  if (confirm && !(await confirmed(control.textContent, confirm))) return;
  const content = contentOf(control);
  control.querySelector(".refusal")?.remove();
  control.ariaBusy = "true";
  await inTurn(() => send(control, content).catch(async (error) => complain(control, await explain(error))));
  control.ariaBusy = null;
}

document.addEventListener("submit", (event) => {
  if (!event.target.dataset.api) return;
  event.preventDefault();
  run(event.target);
});

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (button?.dataset.api) run(button);
  else if (button?.dataset.open) document.getElementById(button.dataset.open).showModal();
  else if (button?.hasAttribute("data-close")) button.closest("dialog").close();
});

whenShown(() => {
  for (const time of document.querySelectorAll("time[data-local]")) {
    time.textContent = new Date(time.dateTime).toLocaleString("en-GB", { dateStyle: "long", timeStyle: "short" });
  }
  for (const input of document.querySelectorAll("[data-moment]")) {
    const moment = new Date(input.dataset.moment);
    input.defaultValue = new Date(moment - moment.getTimezoneOffset() * 60000).toISOString().slice(0, 16);
  }
});

if (sessionStorage.getItem(CARRIED)) announce(sessionStorage.getItem(CARRIED));
sessionStorage.removeItem(CARRIED);
