// Copy buttons, and finding a route among all of them.

import { element } from "../dom.js";
import { copy } from "./copy.js";

for (const command of navigator.clipboard ? document.querySelectorAll(".command") : []) {
  const text = command.textContent;
  const onclick = () => copy(text, "The command");
  command.append(element("button", { type: "button", class: "quiet small", onclick }, "Copy"));
}

const finder = document.getElementById("finder");
if (finder) {
  finder.hidden = false;
  finder.addEventListener("input", ({ target }) => {
    const words = target.value.toLowerCase().split(/\s+/).filter(Boolean);
    let found = 0;
    for (const route of document.querySelectorAll(".routes > li")) {
      const about = `${route.textContent} ${route.dataset.about}`.toLowerCase();
      route.hidden = !words.every((word) => about.includes(word));
      found += !route.hidden;
    }
    for (const subject of document.querySelectorAll(".subject")) {
      subject.hidden = !subject.querySelector("li:not([hidden])");
    }
    finder.querySelector("small").textContent = words.length ? `${found} route${found === 1 ? "" : "s"}` : "";
  });
}
