// The buttons "Add to collection" and "Like", on whichever page has them.

import { api, href, user } from "../api.js";
import { announce, element } from "../dom.js";
import { inTurn, openDialog } from "./page.js";

async function like(button) {
  const address = `/api/likes?${new URLSearchParams({ item: button.dataset.like })}`;
  const wasLiked = button.ariaPressed === "true";
  const { likes } = (await api(wasLiked ? "DELETE" : "PUT", address)) ?? (await api("GET", address));
  button.ariaPressed = String(!wasLiked);
  button.querySelector(".likes").textContent = likes ? likes.toLocaleString("en-GB") : "";
}

async function listed(address) {
  const { items, next } = await api("GET", address);
  return next ? [...items, ...(await listed(next))] : items;
}

async function writableCollections() {
  const lists = await Promise.all([`owner=${user}`, "shared=true"].map((query) => listed(`/api/collections?${query}`)));
  const byId = new Map(lists.flat().map((collection) => [collection.id, collection]));
  return [...byId.values()].filter(({ level }) => level !== "READ").sort((a, b) => b.modified.localeCompare(a.modified));
}

async function collect(button) {
  const member = JSON.parse(button.dataset.collect);
  const collections = await writableCollections();
  const refusal = element("p", { class: "notice bad", role: "alert" });
  const title = element("input", { required: true, maxlength: 200 });
  let made;

  /** `chosen` promises the collection. */
  async function add(control, chosen) {
    if (dialog.querySelector("[aria-busy]")) return;
    control.ariaBusy = "true";
    refusal.textContent = "";
    try {
      const collection = await chosen();
      await api("POST", `/api/collections/${collection.id}/members`, member);
      dialog.close();
      announce(element("span", {}, "Added to ", element("a", { href: href(collection.iri) }, collection.title), "."));
    } catch (error) {
      refusal.textContent = error.message.replace(/^\/item\/\S+/, "This item");
    }
    control.ariaBusy = null;
  }

  function choice(collection) {
    const facts = `${collection.size} ${collection.size === 1 ? "item" : "items"} · ${collection.public ? "public" : "private"}`;
    const onclick = (event) => add(event.currentTarget, () => collection);
    return element("li", {}, element("button", { onclick }, element("bdi", {}, collection.title), element("small", {}, facts)));
  }

  function onsubmit(event) {
    event.preventDefault();
    // If the item was refused, a second try must not make a second collection.
    add(event.target, async () => {
      if (made?.title !== title.value.trim()) made = await api("POST", "/api/collections", { title: title.value.trim() });
      return made;
    });
  }

  const dialog = openDialog(
    "Add to collection",
    element("p", { class: "muted", dir: "auto" }, button.dataset.title),
    member.source && element("p", { class: "notice small" }, "Its record is fetched and published here, without your name."),
    collections.length > 0 && element("ul", { class: "plain destinations" }, collections.map(choice)),
    element(
      "form",
      { class: "row", onsubmit },
      element("label", { class: "field" }, element("span", {}, "A new private collection"), title),
      element("button", { class: "primary" }, "Create and add"),
    ),
    refusal,
    element("button", { onclick: () => dialog.close() }, "Cancel"),
  );
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-like], [data-collect]");
  if (!button) return;
  const act = () => (button.dataset.like ? like(button) : document.querySelector("dialog[open]") || collect(button));
  inTurn(act).catch((error) => announce(error.message, "bad"));
});
