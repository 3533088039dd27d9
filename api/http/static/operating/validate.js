// Check without leaving the page, so that the text keeps its place and its undo history.

import { announce } from "../dom.js";
import { whileBusy } from "./calls.js";
import { parsed } from "./regions.js";

const form = document.getElementById("check");
const result = document.getElementById("result");

async function check() {
  const headers = { Accept: "text/html" };
  const response = await fetch(form.action, { method: "POST", body: new FormData(form), headers });
  const fresh = parsed(await response.text()).getElementById("result");
  if (!fresh) throw new Error(`The server answered ${response.status}. Try again.`);
  result.replaceChildren(...fresh.children);
  result.focus();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  whileBusy(result, check).catch((error) => {
    announce(error instanceof TypeError ? "It could not be sent. Choose the file again, or try later." : error.message, "bad");
  });
});
form.elements.text.addEventListener("input", () => (form.elements.file.value = ""));
