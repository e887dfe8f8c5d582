// Where a token comes from, and how a request carries it.

/** @param {string} text A header cannot hold other characters than these. */
export const tidyToken = (text) => text.trim().replace(/[^ -~]/g, "?");

/** The token after the address's "#", which a browser never sends. Null if there is none. */
export function tokenInAddress() {
  if (!location.hash.startsWith("#token=")) return null;
  const fields = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B"));
  return tidyToken(fields.get("token") ?? "");
}

/** @type {(token: string) => Record<string, string>} */
export const headersFor = (token) =>
  Object.fromEntries(token ? [["Authorization", `Bearer ${token}`]] : []);
