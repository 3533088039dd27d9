// Add files to a dataset.

import { announce } from "../dom.js";
import { uploadAll } from "./calls.js";
import { loadLater, refresh } from "./regions.js";

document.addEventListener("change", async ({ target }) => {
  if (target.id !== "more-files" || !target.files.length) return;
  try {
    const names = await uploadAll(target.dataset.dataset, target.files, announce);
    await refresh();
    announce(`Uploaded ${names.join(", ")}.`);
    loadLater();
  } catch (error) {
    announce(error.message, "bad");
  }
  target.value = "";
});
