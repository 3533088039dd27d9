// Define a dataset from an address or from files.

import { api, href } from "../api.js";
import { uploadAll, whileBusy } from "./calls.js";

const MAPPING_PART = /\.(toml|xslt?)$/;
const form = document.getElementById("new-source");
const [address, files, title, name] = ["address", "files", "title", "name"].map((key) => form.elements[key]);
const [problem, state] = ["alert", "status"].map((role) => form.querySelector(`[role=${role}]`));
let isNamed = false;

function fileTitle() {
  return [...files.files].find((file) => !MAPPING_PART.test(file.name))?.name.replace(/\..*/, "") ?? "";
}

function proposedName() {
  const host = URL.canParse(address.value) ? new URL(address.value).hostname.replace(/^www\./, "") : "";
  const words = title.value || fileTitle() || host;
  const plain = words.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return (plain.match(/[a-z0-9]+/g) ?? []).join("-").slice(0, 40);
}

form.addEventListener("input", ({ target }) => {
  if (target === name) isNamed = Boolean(name.value);
  else if (!isNamed) name.value = proposedName();
  document.getElementById("name-in-iri").textContent = name.value || "name";
});

async function add() {
  if (!address.value && !files.files.length) throw new Error("Give an address, or choose a file.");
  const { items } = await api("GET", "/api/datasets");
  if (items.some((dataset) => dataset.name.toLowerCase() === name.value.toLowerCase())) {
    throw new Error(`There is already a dataset ${name.value}. Choose another short name.`);
  }
  const names = await uploadAll(name.value, files.files, (text) => (state.textContent = text));
  const mapping = names.find((file) => file.endsWith(".toml")) ?? "";
  const sources = names.filter((file) => !MAPPING_PART.test(file));
  const source = address.value || (sources.length === 1 ? sources[0] : ".");
  await api("PUT", `/api/datasets/${name.value}`, { source, mapping, title: title.value || (source === sources[0] ? fileTitle() : "") });
  location.assign(href(`/admin/datasets/${name.value}/source`));
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  problem.textContent = "";
  whileBusy(form, add).catch((error) => {
    problem.textContent = error.message;
    state.textContent = "";
  });
});
