// Texts that the browser keeps, such as a token or an unsaved mapping.

/**
 * One text in local storage. If the browser forbids that, it reads null and writes nothing.
 * @param {string} key
 */
export const localStore = (key) => ({
  read() {
    try {
      return localStorage.getItem(key) ?? "";
    } catch {
      return null;
    }
  },
  /** @param {string} text */
  write(text) {
    try {
      if (text) localStorage.setItem(key, text);
      else localStorage.removeItem(key);
    } catch {
      // The text then lasts until the page is closed.
    }
  },
});
