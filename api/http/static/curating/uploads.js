// What the forms for uploads fill in by themselves.

const titleOf = (file) => file.name.replace(/(?<=.)\.\w+$/, "").replaceAll("_", " ");

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.largest) return;
  const files = [...target.files];
  const tooLarge = files.find((file) => file.size > target.dataset.largest);
  target.setCustomValidity(tooLarge ? `${tooLarge.name} is too large. Choose a smaller copy.` : "");
  const { title } = target.form.elements;
  if (title && files.length) title.value ||= titleOf(files[0]);
});

document.addEventListener("formdata", ({ formData }) => {
  if (!formData.has("sheet") || formData.get("sheet").name) return;
  const rows = formData.getAll("file").map((file) => ({ file: file.name, title: titleOf(file) }));
  formData.set("sheet", new File([JSON.stringify(rows)], "titles.json"));
}, true);
