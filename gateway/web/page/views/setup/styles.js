// Style sheets that are loaded with the modules that need them.

/**
 * Settles once the rules apply, or have failed to load.
 * @param {URL} url
 */
export function addStyles(url) {
  const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href: url.href });
  document.head.append(link);
  return new Promise((settle) => {
    link.onload = link.onerror = settle;
  });
}
