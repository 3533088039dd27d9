// Show a reset token, this once.

const dialog = document.getElementById("reset");

document.addEventListener("answered", ({ target, detail }) => {
  if (!target.dataset.reset) return;
  dialog.querySelector("h2 span").textContent = target.dataset.reset;
  dialog.querySelector("input").value = detail.token;
  dialog.showModal();
  dialog.querySelector("input").select();
});
