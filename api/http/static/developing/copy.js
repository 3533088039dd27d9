import { announce } from "../dom.js";

export async function copy(text, what) {
  try {
    await navigator.clipboard.writeText(text);
    announce(`${what} is copied.`);
  } catch {
    announce("The browser does not let this page copy. Select the text and copy it.", "bad");
  }
}
