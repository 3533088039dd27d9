// What every page gains from a script.

import { api, href } from "./api.js";
import { autocomplete } from "./autocomplete.js";
import { announce } from "./dom.js";

for (const input of document.querySelectorAll("[data-suggest]")) {
  autocomplete(input, {
    async find(q) {
      const { items } = await api("GET", `/search/suggest?${new URLSearchParams({ q, limit: 8 })}`);
      return items.map((item) => ({ label: item.text, note: item.kind }));
    },
    choose({ label }) {
      input.value = `"${label.replaceAll('"', " ")}"`;
      input.form.requestSubmit();
    },
  });
}

function markMissing(image) {
  image.closest?.(".thumb, .stage")?.classList.add("missing");
}
document.addEventListener("error", (event) => markMissing(event.target), true);
for (const image of document.images) {
  if (image.complete && image.currentSrc && !image.naturalWidth) markMissing(image);
}

const menu = document.querySelector(".masthead .menu");
if (menu) {
  document.addEventListener("click", (event) => (menu.open &&= menu.contains(event.target)));
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary").focus();
  });
  menu.querySelector("[data-sign-out]")?.addEventListener("click", async () => {
    try {
      await api("DELETE", "/api/session");
    } catch (error) {
      if (error.status !== 401) return announce(error.message, "bad");
    }
    location.assign(href("/"));
  });
}
