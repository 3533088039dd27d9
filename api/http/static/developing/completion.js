// Complete prefixes, terms and variables as they are typed.

import { element } from "../dom.js";
import { tokens } from "./editor.js";

const MOST_OPTIONS = 8;

const declaration = (prefix, prefixes) => `${prefix}: <${prefixes[prefix]}>`;

/** PREFIX lines for those that the query uses without declaring, which other endpoints need. */
export function missingDeclarations(text, { prefixes }) {
  const used = new Set();
  const declared = new Set();
  tokens(text).forEach((token, index, all) => {
    if (token.kind !== "name") return;
    (/^prefix$/i.test(all[index - 1]?.text) ? declared : used).add(token.text.split(":")[0]);
  });
  return Object.keys(prefixes)
    .filter((prefix) => used.has(prefix) && !declared.has(prefix))
    .map((prefix) => `PREFIX ${declaration(prefix, prefixes)}\n`)
    .join("");
}

/** The options for the word that ends at the caret, and where that word starts. */
function optionsAt(text, caret, { prefixes, terms }) {
  const all = tokens(text);
  const index = all.findIndex((token) => token.start + token.text.length === caret);
  const word = all[index];
  const unclosed = /["'<]$/.test(text.slice(0, word?.start));
  if (!word || unclosed) return { options: [] };
  const typed = word.text.toLowerCase();
  const begins = (name) => name.toLowerCase().startsWith(typed);
  const known = Object.keys(prefixes).filter((prefix) => begins(`${prefix}:`));
  let options = [];
  if (/^prefix$/i.test(all[index - 1]?.text)) {
    options = known.map((prefix) => ({ label: declaration(prefix, prefixes) }));
  } else if (word.kind === "variable") {
    const names = all.filter((token) => token.kind === "variable").map((token) => token.text);
    options = [...new Set(names)].filter(begins).map((label) => ({ label }));
  } else if (word.kind === "name") {
    options = terms.filter(begins).map((label) => ({ label }));
  } else if (word.kind === "keyword" && typed.length > 1) {
    options = [
      ...known.map((prefix) => ({ label: `${prefix}:`, note: prefixes[prefix] })),
      ...terms.filter((term) => typed.length > 2 && begins(term.split(":")[1])).map((label) => ({ label })),
    ];
  }
  options = options.filter((option) => option.label !== word.text);
  return { start: word.start, options: options.slice(0, MOST_OPTIONS) };
}

export function complete(editor, vocabulary) {
  const { input } = editor;
  const list = element("ul", { id: "completions", class: "options", role: "listbox", "aria-label": "Completions" });
  let offer = { options: [] };
  let active = -1;

  function show(next) {
    offer = next;
    list.replaceChildren(
      ...offer.options.map(({ label, note }, index) =>
        element(
          "li",
          { id: `completion-${index}`, role: "option", onclick: () => accept(index) },
          element("bdi", {}, label),
          note && element("small", {}, note),
        ),
      ),
    );
    list.hidden = !offer.options.length;
    activate(-1);
    if (list.hidden) return;
    const word = editor.boxOf(offer.start);
    const frame = input.getBoundingClientRect();
    list.style.top = `${word.bottom - frame.top + 4}px`;
    list.style.left = `${Math.max(0, Math.min(word.left - frame.left - 16, frame.width - list.offsetWidth))}px`;
  }

  function activate(index) {
    active = index;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", at === index));
    if (index < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", `completion-${index}`);
  }

  const close = () => show({ options: [] });

  function accept(index) {
    const { label } = offer.options[index];
    editor.replace(offer.start, input.selectionStart, label);
    // After a prefix, its terms are on offer.
    if (!label.endsWith(":")) close();
  }

  input.addEventListener("input", () => show(optionsAt(input.value, input.selectionStart, vocabulary)));
  input.addEventListener("keydown", (event) => {
    if (list.hidden || event.isComposing) return;
    const count = offer.options.length;
    if (event.ctrlKey || event.metaKey || /^(ArrowLeft|ArrowRight|Home|End|Page)/.test(event.key)) return close();
    if (event.key === "ArrowDown") activate((active + 1) % count);
    else if (event.key === "ArrowUp") activate((active < 1 ? count : active) - 1);
    else if (event.key === "Tab" && !event.shiftKey) accept(Math.max(active, 0));
    else if (event.key === "Enter" && active >= 0) accept(active);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", close);
  input.addEventListener("pointerdown", close);
  list.addEventListener("mousedown", (event) => event.preventDefault());

  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
  input.after(list);
  close();
}
