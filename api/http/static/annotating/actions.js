// What the buttons under a note do. Each takes the note, the button, and `done({iri, message})`.

import { api } from "../api.js";
import { element } from "../dom.js";
import { create, read, remove, replace, text, textsOf } from "./protocol.js";
import { onSubmit, written } from "./submitting.js";

const isOn = (button) => button.ariaPressed === "true";
const feedback = (what, note) => `/api/feedback/${what}?${new URLSearchParams({ annotation: note.dataset.iri })}`;
const field = (label, input) => element("label", { class: "field" }, element("span", {}, label), input);
const area = (value = "", more = { required: true }) => element("textarea", { dir: "auto", ...more }, value);

/** A small form under the note. `send()` promises what `done` takes. */
function ask(note, opener, done, { label, parts, send }) {
  const earlier = note.querySelector("form");
  if (earlier?.dataset.for === opener.id) return earlier.elements[0].focus();
  if (earlier && isDraft(earlier) && !confirm("Discard what you have written?")) return;
  earlier?.remove();
  const cancel = element("button", { type: "button", class: "small", onclick: close }, "Cancel");
  const form = element(
    "form",
    { class: "panel", "data-for": opener.id, "aria-label": label },
    parts,
    element("p", { class: "notice bad", role: "alert" }),
    element("div", { class: "actions" }, cancel, element("button", { class: "primary small" }, label)),
  );
  function close() {
    form.remove();
    document.getElementById(opener.id)?.focus();
  }
  form.addEventListener("keydown", (event) => event.key === "Escape" && !isDraft(form) && close());
  onSubmit(form, async () => {
    const outcome = await send();
    close();
    await done(outcome);
  });
  note.querySelector(".note-main").append(form);
  form.elements[0].focus();
}

const isDraft = (form) => [...form.querySelectorAll("textarea")].some((input) => input.value !== input.defaultValue);

function labelOf({ holder }) {
  if (holder.field) return "Proposed value";
  if (holder.purpose === "tagging") return "Tag";
  return holder.format === "text/html" ? "Text, in HTML" : "Text";
}

const vote = (value) => async (note, button, done) => {
  await api("PUT", feedback("vote", note), { value: isOn(button) ? 0 : value });
  await done({});
};

export const actions = {
  up: vote(1),
  down: vote(-1),

  async trust(note, button, done) {
    const { author } = note.dataset;
    await api(isOn(button) ? "DELETE" : "PUT", `/api/me/trusted/${encodeURIComponent(author)}`);
    await done({ message: `You ${isOn(button) ? "no longer" : "now"} trust ${author}. Only you know that.` });
  },

  async flag(note, button, done) {
    if (isOn(button)) {
      await api("DELETE", feedback("flag", note));
      return done({ message: "Your flag is taken back." });
    }
    const reason = area("", { maxlength: 1000 });
    ask(note, button, done, {
      label: "Send to the moderators",
      parts: [field("What is wrong with it? Only moderators see this.", reason)],
      async send() {
        await api("PUT", feedback("flag", note), { reason: reason.value.trim() });
        return { message: "It is flagged for the moderators." };
      },
    });
  },

  reply(note, button, done) {
    const words = area();
    ask(note, button, done, {
      label: "Post reply",
      parts: [field("Your reply", words)],
      send: async () => ({
        iri: await create("replying", text(written(words)), note.dataset.iri),
        message: "Your reply is posted.",
      }),
    });
  },

  // Only the texts change. All else goes back as it came, whichever client wrote it.
  async edit(note, button, done) {
    const { iri } = note.dataset;
    let held = await read(iri);
    const inputs = textsOf(held.annotation).map(({ holder, key }) => area(holder[key]));
    ask(note, button, done, {
      label: "Save",
      parts: textsOf(held.annotation).map((place, index) => field(labelOf(place), inputs[index])),
      async send() {
        const places = textsOf(held.annotation);
        if (places.length !== inputs.length) throw new Error("It has other parts now. Copy your text and edit it anew.");
        places.forEach(({ holder, key }, index) => (holder[key] = written(inputs[index])));
        try {
          await replace(iri, held.annotation, held.etag);
        } catch (error) {
          if (error.status !== 412) throw error;
          held = await read(iri);
          const now = textsOf(held.annotation).map(({ holder, key }) => holder[key]).join(" / ");
          throw new Error(`It was changed meanwhile, to “${now}”. Save again to replace that.`);
        }
        return { iri, message: "Your change is saved." };
      },
    });
  },

  delete(note, button, done) {
    ask(note, button, done, {
      label: "Delete for good",
      parts: [element("p", {}, "Delete this annotation? Any replies to it leave the page too.")],
      async send() {
        await remove(note.dataset.iri);
        return { message: "The annotation is deleted." };
      },
    });
  },
};
