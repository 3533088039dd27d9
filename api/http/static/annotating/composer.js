// The form for a new comment, tag or correction.

import { api } from "../api.js";
import { autocomplete } from "../autocomplete.js";
import { element } from "../dom.js";
import { draw } from "./drawing.js";
import { create, region, text } from "./protocol.js";
import { likenessOf, stage } from "./stage.js";
import { onSubmit, written } from "./submitting.js";

const KINDS = { agent: "Person or body", place: "Place", timespan: "Period", concept: "Concept" };

/** `posted(iri, message)` is called with each new annotation. */
export function composer(form, item, posted) {
  const fields = form.elements;
  const [marking, mark, unmark, tagHelp] = ["marking", "mark", "unmark", "tag-help"].map((id) =>
    document.getElementById(id),
  );
  const tagAdvice = tagHelp.textContent;
  let box = null;
  let entity = null;

  const target = () => (box ? region(item, stage.dataset.source, box) : item);
  const send = {
    comment: () => create("commenting", text(written(fields.text)), target()),
    tag: () => create("tagging", entity?.id ?? text(written(fields.label), { purpose: "tagging" }), target()),
    correction() {
      const replaces = fields.replaces.value || undefined;
      const language = fields.replaces.selectedOptions[0].dataset.language || undefined;
      const edit = text(written(fields.proposed), { field: fields.field.value, replaces, language });
      if (edit.value === replaces) throw new Error("That is what it says now. Change it first.");
      const reason = fields.reason.value.trim();
      return create("editing", reason ? [edit, text(reason, { purpose: "commenting" })] : edit, item);
    },
  };

  function showKind() {
    for (const kind in send) fields[kind].hidden = fields[kind].disabled = kind !== fields.kind.value;
    marking.hidden = fields.kind.value === "correction" || !stage?.querySelector("img").naturalWidth;
    form.querySelector("[role=alert]").textContent = "";
  }

  function setBox(next) {
    box = next;
    const preview = marking.querySelector(".likeness");
    preview.replaceChildren(...(box ? likenessOf(box) : []));
    preview.hidden = unmark.hidden = !box;
    mark.textContent = box ? "Change the region" : "Mark a region";
  }

  function setEntity(next) {
    entity = next;
    if (entity) fields.label.value = entity.label;
    tagHelp.textContent = entity ? `Links to ${entity.label} (${entity.note}).` : tagAdvice;
  }

  function offerValues() {
    const values = JSON.parse(fields.field.selectedOptions[0].dataset.values);
    fields.replaces.replaceChildren(
      ...values.map(([value, language]) => element("option", { value, "data-language": language }, value.slice(0, 120))),
      element("option", { value: "" }, "Something is missing"),
    );
    startFromValue();
  }

  // Most corrections change a few letters. What the user has typed is never overwritten.
  let offered = "";
  function startFromValue() {
    if (fields.proposed.value === offered) fields.proposed.value = offered = fields.replaces.value.replaceAll("\n", " ");
  }

  autocomplete(fields.label, {
    async find(q) {
      const { items } = await api("GET", `/tag-suggestions?${new URLSearchParams({ q })}`);
      return items.map(({ id, label, kind, records }) => ({
        id,
        label,
        note: `${KINDS[kind]}, ${records.toLocaleString("en")} record${records === 1 ? "" : "s"}`,
      }));
    },
    choose: setEntity,
  });
  fields.label.addEventListener("input", () => entity && setEntity(null));
  form.querySelector(".kinds").addEventListener("change", showKind);
  stage?.querySelector("img").addEventListener("load", showKind);
  fields.field.addEventListener("change", offerValues);
  fields.replaces.addEventListener("change", startFromValue);
  mark.addEventListener("click", async () => {
    form.inert = true;
    setBox(await draw(stage, box));
    form.inert = false;
    form.scrollIntoView({ block: "center" });
    (fields.kind.value === "tag" ? fields.label : fields.text).focus();
  });
  unmark.addEventListener("click", () => {
    setBox(null);
    mark.focus();
  });

  onSubmit(form, async () => {
    const kind = fields.kind.value;
    const iri = await send[kind]();
    for (const input of fields[kind].querySelectorAll("input, textarea")) input.value = "";
    if (kind === "correction") offered = "";
    else setBox(null);
    if (kind === "tag") setEntity(null);
    await posted(iri, kind === "correction" ? "Your correction is with the moderators." : `Your ${kind} is posted.`);
  });

  offerValues();
  showKind();
  form.hidden = false;
}
