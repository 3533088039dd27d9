import { element } from "../dom.js";

const TOKEN = /(?<property>^[ \t]*(?:"[^"\n]*"|[\w.-]+)(?=[ \t]*=)|^\[.*\]$)|(?<string>"(?:[^"\\\n]|\\.)*"|'[^'\n]*')|(?<comment>#.*)/gm;

/** Copy a text area's TOML, coloured, into the element before it. */
export function colour(area) {
  const copy = new DocumentFragment();
  let done = 0;
  for (const { 0: token, index, groups } of area.value.matchAll(TOKEN)) {
    const kind = Object.keys(groups).find((name) => groups[name]);
    copy.append(area.value.slice(done, index), element("span", { class: kind }, token));
    done = index + token.length;
  }
  // A last line break of its own would not count as a line.
  copy.append(`${area.value.slice(done)}\n`);
  area.previousElementSibling.replaceChildren(copy);
}
