// Show a space's colours as they are chosen.

document.addEventListener("change", ({ target }) => {
  if (target.type !== "color") return;
  const link = document.getElementById("space-colours");
  const address = new URL(link.href);
  address.searchParams.set(target.name.replace("colours.", ""), target.value);
  link.href = address;
});
