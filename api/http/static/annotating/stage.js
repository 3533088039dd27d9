// Lay the outlines that the server rebuilt over the record's image, each with a pin to its note.

import { element } from "../dom.js";

export const stage = document.querySelector(".stage[data-regions]");
const SVG = "http://www.w3.org/2000/svg";
const NEAR = 0.04;
const corners = [];
const layer = element("div", { class: "regions" });
const caption = element("p", { class: "region-text", "aria-hidden": "true", dir: "auto" });
const reveal = element("button", { type: "button", class: "small reveal" }, "Hide regions");

reveal.addEventListener("click", (event) => {
  event.preventDefault();
  reveal.textContent = layer.classList.toggle("bare") ? "Show regions" : "Hide regions";
});

/** A small copy of the main image, with a box on it. */
export function likenessOf(box) {
  const [outline, group, rectangle] = ["svg", "g", "rect"].map((name) => document.createElementNS(SVG, name));
  const frame = { class: "outline", viewBox: "0 0 100 100", preserveAspectRatio: "none" };
  for (const [key, value] of Object.entries(frame)) outline.setAttribute(key, value);
  for (const [key, value] of Object.entries(box)) rectangle.setAttribute(key, value);
  outline.appendChild(group).append(rectangle);
  return [element("img", { src: stage.querySelector("img").src, alt: "The marked region" }), outline];
}

function whenLoaded(image, then) {
  if (image.naturalWidth) then();
  else image.addEventListener("load", then, { once: true });
}

export function showRegions(section) {
  layer.replaceChildren();
  corners.length = 0;
  let count = 0;
  // Oldest first, so that a region keeps its number when another is added.
  for (const likeness of [...section.querySelectorAll(".note .likeness")].reverse()) {
    const onStage = likeness.dataset.image === stage?.dataset.source;
    const number = onStage && ++count;
    const outline = likeness.querySelector("svg");
    const small = likeness.querySelector("img");
    small.onerror = () => likeness.classList.add("missing");
    if (small.complete && small.currentSrc && !small.naturalWidth) small.onerror();
    const image = (onStage ? stage : likeness).querySelector("img");
    whenLoaded(image, () => {
      if (!outline.hasAttribute("viewBox")) {
        outline.setAttribute("viewBox", `0 0 ${image.naturalWidth} ${image.naturalHeight}`);
      }
      if (onStage && likeness.isConnected) place(likeness, outline, number);
    });
  }
}

function place(likeness, small, number) {
  const note = likeness.closest(".note");
  const words = note.querySelector(".words").textContent.replace(/\s+/g, " ").trim().slice(0, 200);
  const outline = small.cloneNode(true);
  const pin = element("a", { class: "pin", href: `#${note.id}`, "aria-label": `Region ${number}: ${words}` }, number);
  stage.append(layer);
  layer.append(outline, pin, caption, reveal);

  // Measured while it shows, since a hidden outline has no box.
  const wasBare = layer.classList.contains("bare");
  layer.classList.remove("bare");
  const corner = outline.firstElementChild.getBBox();
  layer.classList.toggle("bare", wasBare);
  const { width, height } = outline.viewBox.baseVal;
  const [x, y] = [corner.x / width, corner.y / height];
  // Pins of regions that begin at one spot stand in a row, which runs towards the middle.
  const neighbours = corners.filter(([left, top]) => Math.hypot(left - x, top - y) < NEAR).length;
  corners.push([x, y]);
  const inside = (share) => `clamp(.2rem, ${share * 100}% - .8rem, 100% - 1.8rem)`;
  const aside = (x < 0.5 ? 1.75 : -1.75) * neighbours;
  Object.assign(pin.style, { left: inside(x), top: inside(y), translate: `${aside}rem` });

  const light = (on) => () => {
    for (const part of [outline, pin]) part.classList.toggle("lit", on);
    caption.textContent = on ? `${note.querySelector(".author").textContent}: ${words}` : "";
  };
  pin.onpointerenter = pin.onfocus = light(true);
  pin.onpointerleave = pin.onblur = light(false);
  likeness.dataset.number = number;
  likeness.classList.add("on-stage");
  likeness.onclick = () => {
    if (layer.classList.contains("bare")) reveal.click();
    stage.scrollIntoView({ block: "center" });
    pin.focus({ preventScroll: true });
  };
}
