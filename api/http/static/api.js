// Calls to this server, with the path prefix and the CSRF token.

export const { root, base, user } = document.documentElement.dataset;
const csrfToken = document.querySelector("meta[name=csrf-token]").content;

/** Where a browser finds a path or an IRI. Empty for anything that is not on the web. */
export function href(iri) {
  const path = iri.startsWith(`${base}/`) ? iri.slice(base.length) : iri;
  if (/^\/(?![/\\\s])/.test(path)) return root + path;
  return /^https?:\/\//i.test(iri) ? iri : "";
}

/** A Response, or an Error with the problem's `detail` as its message, and a `status`. */
export async function request(path, { json, headers, ...options } = {}) {
  const address = href(path);
  if (!address.startsWith("/")) throw new Error(`${path} is not on this server.`);
  const sent = new Headers(headers);
  if (!sent.has("Accept")) sent.set("Accept", "application/json, application/ld+json, */*;q=0.1");
  if (csrfToken) sent.set("X-CSRF-Token", csrfToken);
  if (json !== undefined) {
    options.body = JSON.stringify(json);
    if (!sent.has("Content-Type")) sent.set("Content-Type", "application/json");
  }
  const response = await fetch(address, { ...options, headers: sent }).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The server cannot be reached.");
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  const message = problem.detail ?? `The server answered ${response.status}.`;
  throw Object.assign(new Error(message), { status: response.status, problem });
}

/** The answer's JSON, or null if it has no body. */
export async function api(method, path, json, headers) {
  const text = await (await request(path, { method, json, headers })).text();
  return text ? JSON.parse(text) : null;
}
