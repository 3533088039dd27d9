// Run queries without leaving the page. The server draws the answer, as it does with no script.

import { href } from "../api.js";
import { announce, element } from "../dom.js";
import { complete, missingDeclarations } from "./completion.js";
import { copy } from "./copy.js";
import { editor } from "./editor.js";

const byId = (id) => document.getElementById(id);
const form = byId("query-form");
const outcome = byId("outcome");
const vocabulary = JSON.parse(form.dataset.vocabulary);
const query = editor(byId("query"));
const spoken = element("p", { class: "visually-hidden", role: "status" });
const queryOf = (address) => new URL(address, location.href).searchParams.get("query");
const atFirst = { text: query.input.defaultValue, shown: [...outcome.children] };
let running;

async function run(text, { remember = true } = {}) {
  running?.abort();
  const { signal } = (running = new AbortController());
  const fields = new URLSearchParams({ query: text });
  const fits = `${fields}`.length <= form.dataset.longestAddress;
  const address = href("/console") + (fits ? `?${fields}` : "");
  if (remember && location.pathname + location.search !== address) history.pushState({ text }, "", address);
  else history.replaceState({ text }, "");
  setBusy(true);
  try {
    const token = document.querySelector("meta[name=csrf-token]").content;
    const headers = { Accept: "text/html", "X-CSRF-Token": token };
    const response = await fetch(address, { signal, headers, ...(!fits && { method: "POST", body: fields }) });
    const body = await response.text();
    const answer = new DOMParser().parseFromString(body, "text/html").getElementById("outcome");
    const refusal = () => element("p", { class: "notice bad", "data-summary": true }, refusalOf(response, body));
    show(answer?.children ?? [refusal()]);
    outcome.firstElementChild.scrollIntoView({ block: "nearest" });
  } catch {
    if (!signal.aborted) announce("The server cannot be reached.", "bad");
  }
  if (running.signal === signal) setBusy(false);
}

function refusalOf(response, body) {
  if (response.status === 413) return "The query is too long. Split it into shorter ones.";
  const isProblem = response.headers.get("Content-Type") === "application/problem+json";
  return isProblem ? JSON.parse(body).detail : `The server answered ${response.status}.`;
}

function setBusy(busy) {
  if (!busy && document.activeElement === byId("stop")) byId("run").focus();
  outcome.ariaBusy = busy;
  byId("stop").hidden = !busy;
}

function show(parts) {
  if (outcome.contains(document.activeElement)) outcome.focus({ preventScroll: true });
  outcome.replaceChildren(...parts);
  spoken.textContent = outcome.querySelector("[data-summary]")?.textContent ?? "";
  enhance();
}

function enhance() {
  for (const link of document.querySelectorAll(".examples a")) {
    link.ariaCurrent = queryOf(link.href) === query.input.value ? "true" : null;
  }
  const fault = outcome.querySelector("[data-line]");
  if (fault) {
    fault.hidden = false;
    fault.onclick = () => query.goTo(+fault.dataset.line, +fault.dataset.column);
    query.markLine(fault.dataset.line);
  }
  // Browsers have no clipboard for a page on plain HTTP, so there it stays a link.
  const share = byId("share");
  if (share && navigator.clipboard) {
    const onclick = () => copy(share.href, "The link");
    share.replaceWith(element("button", { type: "button", class: "quiet small", onclick }, "Copy link"));
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  run(query.input.value);
});
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  form.requestSubmit();
});
byId("stop").addEventListener("click", () => running.abort());
byId("declare").addEventListener("click", () => {
  const lines = missingDeclarations(query.input.value, vocabulary);
  if (lines) query.replace(0, 0, /^PREFIX/i.test(query.input.value) ? lines : `${lines}\n`);
  else announce("Every prefix in the query is declared, or is not one of ours.");
});
document.addEventListener("click", (event) => {
  const link = event.target.closest(".examples a, a.describe");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  // A draft that was never run comes back with the Back button.
  history.replaceState({ text: query.input.value }, "");
  query.set(queryOf(link.href));
  run(query.input.value);
});
addEventListener("popstate", ({ state }) => {
  // A jump within the page has no state, and must leave a draft alone.
  const text = state?.text;
  if (text === undefined || text === query.input.value) return;
  query.set(text);
  if (text === atFirst.text) {
    running?.abort();
    show(atFirst.shown);
  } else run(text, { remember: false });
});

complete(query, vocabulary);
form.append(spoken);
byId("declare").hidden = byId("key-help").hidden = false;
history.replaceState({ text: query.input.value }, "");
enhance();
