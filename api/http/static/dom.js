/** An element. Strings among the children become text, and `onclick` and the like listeners. */
export function element(name, attributes = {}, ...children) {
  const made = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) made.addEventListener(key.slice(2), value);
    else if (value !== false && value != null) made.setAttribute(key, value === true ? "" : value);
  }
  made.append(...children.flat().filter((child) => child !== false && child != null));
  return made;
}

/** Show a short message, which screen readers read out. `kind` is "good" or "bad". */
export function announce(text, kind = "good") {
  const message = element("p", { class: `notice ${kind}` }, text);
  document.getElementById("announcements").replaceChildren(message);
  setTimeout(() => message.remove(), kind === "bad" ? 12000 : 5000);
}
