import { element } from "./dom.js";

let lists = 0;

/**
 * Make an input a combobox. Its parent must be positioned.
 * `find(text)` promises options with a `label` and perhaps a `note`; `choose(option)` gets one.
 */
export function autocomplete(input, { find, choose }) {
  const id = `options-${++lists}`;
  const list = element("ul", { id, class: "options", role: "listbox", "aria-label": "Suggestions" });
  let options = [];
  let active = -1;
  let timer;
  let turn = 0;

  function show(found) {
    options = found;
    list.replaceChildren(
      ...found.map((option, index) =>
        element(
          "li",
          { id: `${id}-${index}`, role: "option", onclick: () => pick(option) },
          element("bdi", {}, option.label),
          option.note ? element("small", {}, option.note) : null,
        ),
      ),
    );
    list.hidden = !found.length;
    input.setAttribute("aria-expanded", found.length > 0);
    activate(-1);
  }

  function activate(index) {
    active = index;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", at === index));
    if (index < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", `${id}-${index}`);
  }

  function close() {
    clearTimeout(timer);
    turn++;
    show([]);
  }

  function pick(option) {
    close();
    choose(option);
  }

  async function ask() {
    const mine = ++turn;
    const text = input.value.trim();
    // Typing goes on without suggestions.
    const found = text.length < 2 ? [] : await find(text).catch(() => []);
    if (mine === turn) show(found);
  }

  input.addEventListener("input", () => {
    activate(-1);
    clearTimeout(timer);
    timer = setTimeout(ask, 120);
  });
  input.addEventListener("keydown", (event) => {
    if (list.hidden || event.isComposing) return;
    if (event.key === "ArrowDown") activate((active + 1) % options.length);
    else if (event.key === "ArrowUp") activate((active < 1 ? options.length : active) - 1);
    else if (event.key === "Enter" && active >= 0) pick(options[active]);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", close);
  list.addEventListener("mousedown", (event) => event.preventDefault());

  input.autocomplete = "off";
  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", id);
  input.after(list);
  show([]);
}
