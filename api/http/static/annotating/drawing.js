// Draw a box on the image, with a mouse, a finger or the arrow keys. All measures are percentages.

import { element } from "../dom.js";

const SMALLEST = 2;
const STEP = 2;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const within = (value, least, most) => Math.max(least, Math.min(value, most));

const moved = (box, right, down) => ({
  ...box,
  x: within(box.x + right, 0, 100 - box.width),
  y: within(box.y + down, 0, 100 - box.height),
});

const resized = (box, wider, taller) => ({
  ...box,
  width: within(box.width + wider, SMALLEST, 100 - box.x),
  height: within(box.height + taller, SMALLEST, 100 - box.y),
});

const between = (from, to) => ({
  x: Math.min(from.x, to.x),
  y: Math.min(from.y, to.y),
  width: Math.abs(from.x - to.x),
  height: Math.abs(from.y - to.y),
});

/** Promises the box, or `earlier` if the user cancels. */
export function draw(stage, earlier) {
  let box;
  let drag;
  let settle;
  const frame = element("div", {
    tabindex: 0,
    role: "application",
    "aria-label": "Region",
    "aria-describedby": "drawing-keys",
  });
  const layer = element("div", { class: earlier ? "drawing drawn" : "drawing" }, frame);
  const spoken = element("span", { class: "visually-hidden", role: "status" });
  const bar = element(
    "div",
    { class: "panel drawing-bar", role: "group", "aria-label": "Marking a region" },
    element(
      "p",
      {},
      "Drag over the part that you mean.",
      element("small", { id: "drawing-keys" }, "Arrow keys move the box, and with Shift resize it. Enter keeps it."),
      spoken,
    ),
    element("button", { type: "button", onclick: () => finish(earlier) }, "Cancel"),
    element("button", { type: "button", class: "primary", onclick: () => finish(box) }, "Use this region"),
  );

  function show(next) {
    box = next;
    const [left, top, width, height] = [box.x, box.y, box.width, box.height].map((share) => `${share}%`);
    Object.assign(frame.style, { left, top, width, height });
  }

  function finish(result) {
    layer.remove();
    bar.remove();
    settle(result);
  }

  function pointOf(event) {
    const { left, top, width, height } = layer.getBoundingClientRect();
    return {
      x: within(((event.clientX - left) / width) * 100, 0, 100),
      y: within(((event.clientY - top) / height) * 100, 0, 100),
    };
  }

  layer.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary || event.button) return;
    event.preventDefault();
    layer.setPointerCapture(event.pointerId);
    frame.focus({ preventScroll: true });
    // The first box is only a suggestion, so a drag that starts in it draws too.
    drag = { from: pointOf(event), box, moves: event.target === frame && layer.matches(".drawn") };
  });
  layer.addEventListener("pointermove", (event) => {
    if (!drag || !event.isPrimary) return;
    const to = pointOf(event);
    show(drag.moves ? moved(drag.box, to.x - drag.from.x, to.y - drag.from.y) : between(drag.from, to));
  });
  layer.addEventListener("lostpointercapture", (event) => {
    if (!drag || !event.isPrimary) return;
    const { from, box: was } = drag;
    // A tap puts the box there, for those who cannot drag.
    const isTap = box === was || Math.min(box.width, box.height) < SMALLEST / 2;
    if (isTap) show(moved(was, from.x - was.x - was.width / 2, from.y - was.y - was.height / 2));
    layer.classList.add("drawn");
    drag = null;
  });
  layer.addEventListener("click", (event) => event.preventDefault());
  frame.addEventListener("keydown", (event) => {
    if (event.key === "Enter") finish(box);
    else if (event.key in ARROWS) {
      show((event.shiftKey ? resized : moved)(box, ...ARROWS[event.key].map((way) => way * STEP)));
      const [x, y, width, height] = [box.x, box.y, box.width, box.height].map(Math.round);
      spoken.textContent = `${x}% from the left, ${y}% from the top, ${width}% wide, ${height}% high`;
    } else return;
    event.preventDefault();
  });
  for (const part of [layer, bar]) {
    part.addEventListener("keydown", (event) => event.key === "Escape" && finish(earlier));
  }

  show(earlier ?? { x: 35, y: 35, width: 30, height: 30 });
  stage.append(layer);
  stage.after(bar);
  stage.scrollIntoView({ block: "center" });
  frame.focus({ preventScroll: true });
  return new Promise((resolve) => (settle = resolve));
}
