// Colours and line numbers for a plain text area, from a copy of its text that lies under it.

import { element } from "../dom.js";

const TOKEN = new RegExp(
  [
    /(?<comment>#.*)/,
    /(?<string>"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')/,
    /(?<iri><[^<>"{}|^`\s]*>)/,
    /(?<variable>[?$][\p{L}\d_]+)/u,
    /(?<name>(?<![\w-])(?:[A-Za-z][\w-]*)?:[\p{L}\d_-]*)/u,
    /(?<keyword>(?<![\w@-])[A-Za-z]\w*)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gu",
);
// Beyond this, colouring each keystroke would slow typing down.
const LONGEST_COLOURED = 20000;

/** Each has a `kind`, its `text`, and its `start`. */
export function tokens(text) {
  return [...text.matchAll(TOKEN)].map((found) => ({
    kind: Object.keys(found.groups).find((kind) => found.groups[kind]),
    text: found[0],
    start: found.index,
  }));
}

export function editor(input) {
  const mirror = element("div", { class: "mirror", "aria-hidden": "true" });

  function paint() {
    const text = input.value;
    const lines = [element("div")];
    const add = (piece, kind) =>
      piece.split("\n").forEach((part, index) => {
        if (index) lines.push(element("div"));
        if (part) lines.at(-1).append(element("span", { class: kind }, part));
      });
    let done = 0;
    for (const token of text.length > LONGEST_COLOURED ? [] : tokens(text)) {
      add(text.slice(done, token.start));
      add(token.text, token.kind);
      done = token.start + token.text.length;
    }
    add(text.slice(done));
    mirror.replaceChildren(...lines);
    input.scrollTop = 0;
  }

  input.before(mirror);
  input.addEventListener("input", paint);
  paint();

  return {
    input,

    set(text) {
      input.value = text;
      paint();
    },

    replace(start, end, text) {
      input.focus();
      input.setSelectionRange(start, end);
      // Only this command keeps the change in the browser's undo history.
      if (!document.execCommand("insertText", false, text)) input.setRangeText(text, start, end, "end");
      paint();
    },

    markLine: (line) => mirror.children[line - 1]?.classList.add("faulty"),

    /** Both count from 1, and columns are code points. */
    goTo(line, column) {
      const lines = input.value.split("\n").slice(0, line);
      lines.push([...lines.pop()].slice(0, column - 1).join(""));
      const offset = lines.join("\n").length;
      input.focus();
      input.setSelectionRange(offset, offset);
    },

    /** Where a character is drawn, in the window. */
    boxOf(offset) {
      const lines = input.value.slice(0, offset).split("\n");
      const row = mirror.children[lines.length - 1];
      let column = lines.at(-1).length;
      for (const { firstChild: text } of row.children) {
        if (column < text.length) {
          const range = new Range();
          range.setStart(text, column);
          range.setEnd(text, column + 1);
          return range.getBoundingClientRect();
        }
        column -= text.length;
      }
      return row.getBoundingClientRect();
    },
  };
}
