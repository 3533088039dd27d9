// Annotations as the W3C Web Annotation Protocol has them.

import { request } from "../api.js";

const CONTEXT = "http://www.w3.org/ns/anno.jsonld";
const MEDIA_TYPE = `application/ld+json; profile="${CONTEXT}"`;
const headers = { Accept: MEDIA_TYPE, "Content-Type": MEDIA_TYPE };

export const text = (value, more) => ({ type: "TextualBody", value, format: "text/plain", ...more });

/** Percentages hold for any size of the image. The scope lets the record find it. */
export const region = (item, image, { x, y, width, height }) => ({
  type: "SpecificResource",
  source: image,
  scope: item,
  selector: {
    type: "FragmentSelector",
    conformsTo: "http://www.w3.org/TR/media-frags/",
    value: `xywh=percent:${[x, y, width, height].map((share) => +share.toFixed(2))}`,
  },
});

/** Promises the new annotation's IRI. */
export async function create(motivation, body, target) {
  const json = { "@context": CONTEXT, type: "Annotation", motivation, body, target };
  return (await (await request("/annotations/", { method: "POST", json, headers })).json()).id;
}

export async function read(iri) {
  const response = await request(iri, { headers: { Accept: MEDIA_TYPE } });
  return { annotation: await response.json(), etag: response.headers.get("ETag") };
}

export const replace = (iri, json, etag) =>
  request(iri, { method: "PUT", json, headers: { ...headers, "If-Match": etag } });

export const remove = (iri) => request(iri, { method: "DELETE" });

/** Each text that an annotation holds, as the object and key where it is. */
export function textsOf(annotation) {
  if ("bodyValue" in annotation) return [{ holder: annotation, key: "bodyValue" }];
  const bodies = [annotation.body].flat().filter((body) => typeof body?.value === "string");
  return bodies.map((holder) => ({ holder, key: "value" }));
}
