/** Send a form once at a time. A refusal shows in the form, and what was typed stays. */
export function onSubmit(form, send) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    const fault = form.querySelector("[role=alert]");
    form.ariaBusy = "true";
    fault.textContent = "";
    try {
      await send();
    } catch (error) {
      fault.textContent = error.message;
    }
    form.ariaBusy = null;
  });
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    form.requestSubmit();
  });
}

/** `required` lets spaces pass. */
export function written(input) {
  if (input.value.trim()) return input.value.trim();
  input.focus();
  throw new Error("Write something first.");
}
