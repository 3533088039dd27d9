// Show the server's present state in place, without losing what the user has typed.
// Only modules that no template names may be imported: a template's address has a version in it.

import { element } from "../dom.js";

const main = document.getElementById("main");
const buttons = () => [...main.querySelectorAll("button[data-api]")];
const setups = [];
let last = Promise.resolve();
let conflicts = 0;

/** Run `setup` now, and after each refresh. */
export function whenShown(setup) {
  setups.push(setup);
  setup();
}

/** Writes take turns, so that each carries the ETag that the one before it left. */
export function inTurn(work) {
  const known = conflicts;
  // One asked for before the user was told of a conflict would undo the other's change unseen.
  const result = last.then(() => known === conflicts && work());
  last = result.catch(() => {});
  return result;
}

/** The headers for a write from within `control`, whose page may have been refreshed since. */
export function conditions(control) {
  const guarded = control.closest("[data-etag]") && main.querySelector("[data-etag]");
  return guarded ? { "If-Match": guarded.dataset.etag } : {};
}

/** `saved` is the id of a form whose fields the server has now. */
export async function refresh(saved) {
  const response = await fetch(location.href, { headers: { Accept: "text/html" } });
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  const typed = [...main.querySelectorAll("form[id] [name]")].filter(
    (field) => field.form.getAttribute("id") !== saved && isChanged(field),
  );
  const opened = [...main.querySelectorAll("details[id][open]")];
  const focused = main.contains(document.activeElement) ? document.activeElement : null;
  const place = buttons().indexOf(focused);
  const { scrollY } = window;

  document.title = fresh.title;
  main.replaceChildren(...(fresh.getElementById("main") ?? fresh.body).childNodes);
  for (const notice of main.querySelectorAll("noscript")) notice.remove();
  for (const setup of setups) setup();
  for (const { id } of opened) document.getElementById(id)?.setAttribute("open", "");
  for (const field of typed) keep(field, successor(field));
  if (focused) (successor(focused) ?? buttons()[place] ?? main).focus({ preventScroll: true });
  scrollTo({ top: scrollY });
}

export function isChanged(field) {
  if (field.type === "file") return false;
  if (field.type === "checkbox") return field.checked !== field.defaultChecked;
  if (field.options) {
    return field.selectedIndex !== Math.max([...field.options].findIndex((o) => o.defaultSelected), 0);
  }
  return field.value !== field.defaultValue;
}

function keep(old, field) {
  if (!field) return;
  const differs = field.defaultValue !== old.defaultValue && field.defaultValue !== old.value;
  if (differs || old.parentNode.querySelector(".theirs")) {
    const theirs = field.defaultValue || "(nothing)";
    field.after(element("small", { class: "notice warn theirs prose" }, `Saved meanwhile: ${theirs}`));
  }
  Object.assign(field, { value: old.value, checked: old.checked });
}

/** The element that has taken this one's place. */
function successor(old) {
  if (old.id) return document.getElementById(old.id);
  const form = document.getElementById(old.form?.getAttribute("id"));
  if (form) {
    const isSame = (field) => field.name === old.name && (old.type !== "checkbox" || field.value === old.value);
    return [...form.elements].find((field) => field.type === old.type && isSame(field));
  }
  const address = (control) => control.dataset.api?.split(" ")[1];
  return buttons().find((each) => address(each) === address(old));
}

/** What to tell the user of a refused write. After a conflict, the page is brought up to date. */
export async function explain(error) {
  if (error.status === 401) return "You are signed out. Copy what you typed, and sign in again.";
  if (error.status !== 412) return error.message;
  await refresh();
  conflicts++;
  return (
    "Not saved: this was changed elsewhere since you opened it. The page now shows that " +
    "version and keeps what you typed. Check it, and try again."
  );
}

/** A modal dialog, which leaves the document when it closes. */
export function openDialog(title, ...children) {
  const dialog = element(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    element("h2", {}, title),
    ...children,
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
