// What the operators' scripts share.

import { request } from "../api.js";
import { element } from "../dom.js";

/** A form's fields as JSON. The value of a `data-json` field is JSON; unnamed, it holds keys. */
export function fieldsOf(form) {
  const values = {};
  for (const field of form.querySelectorAll("input, select, textarea")) {
    const { name, type, value } = field;
    if ("json" in field.dataset) Object.assign(values, name ? { [name]: JSON.parse(value) } : JSON.parse(value));
    else if (type === "checkbox") values[name] = field.checked;
    else if (!value && (type === "datetime-local" || type === "password")) continue;
    else values[name] = type === "datetime-local" ? new Date(value).toISOString() : value;
  }
  return values;
}

export function upload(dataset, name, body) {
  const headers = { "Content-Type": "application/octet-stream" };
  return request(`/api/datasets/${dataset}/files/${encodeURIComponent(name)}`, { method: "PUT", body, headers });
}

/** Tables and stylesheets go before a mapping, which may name them. Gives the names they got. */
export async function uploadAll(dataset, files, say) {
  const isMapping = (file) => Number(file.name.endsWith(".toml"));
  const names = [];
  for (const file of [...files].sort((a, b) => isMapping(a) - isMapping(b))) {
    const name = file.name.normalize().replace(/[^\p{L}\p{N}_ .,()+-]|^[^\p{L}\p{N}_]/gu, "_");
    say(`Uploading ${name}…`);
    await upload(dataset, name, file);
    names.push(name);
  }
  return names;
}

/** Resolves to whether the user agreed. */
export function confirmed(action, consequence) {
  const dialog = element(
    "dialog",
    { "aria-labelledby": "question" },
    element("h2", { id: "question" }, `${action}?`),
    element("p", {}, consequence),
    element(
      "form",
      { method: "dialog", class: "actions" },
      element("button", {}, "Cancel"),
      element("button", { class: "primary", value: "yes" }, action),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}

/** Run `work` unless the control is still at it. A disabled control would lose the focus. */
export async function whileBusy(control, work) {
  if (control.ariaBusy) return;
  control.ariaBusy = "true";
  try {
    await work();
  } finally {
    control.ariaBusy = null;
  }
}
