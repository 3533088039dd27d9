// Buttons and forms that say in their attributes which call to the API they make (see parts.html).

import { api, href } from "../api.js";
import { announce, element } from "../dom.js";
import { confirmed, fieldsOf, whileBusy } from "./calls.js";
import { loadLater, refresh } from "./regions.js";

const UNDO_MS = 20000;

async function act(control) {
  const { method, path, body, done, confirm, undo, then } = control.dataset;
  if (confirm && !(await confirmed(control.textContent.trim(), confirm))) return;
  const isForm = control instanceof HTMLFormElement;
  const given = body && JSON.parse(body);
  const answer = await api(method, path, isForm ? { ...given, ...fieldsOf(control) } : given);
  if (then) return location.assign(href(then));
  if ("clear" in control.dataset) control.reset();
  control.dispatchEvent(new CustomEvent("answered", { bubbles: true, detail: answer }));
  await refresh(control.closest("[data-alone]"));
  if (undo) offerUndo(done, JSON.parse(undo));
  else if (answer?.notices?.length) announce(answer.notices.join(" "), "bad");
  else if (done) announce(done);
  loadLater();
}

function offerUndo(done, [method, path]) {
  const attributes = { class: "small", "data-method": method, "data-path": path, "data-done": "Undone." };
  const message = element("p", { class: "notice good undo" }, done, element("button", attributes, "Undo"));
  document.getElementById("announcements").replaceChildren(message);
  setTimeout(() => message.remove(), UNDO_MS);
}

function start(control) {
  whileBusy(control, () => act(control)).catch((error) => announce(error.message, "bad"));
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button[data-path]");
  if (button) start(button);
});
document.addEventListener("submit", (event) => {
  if (!event.target.matches("[data-path]")) return;
  event.preventDefault();
  start(event.target);
});
