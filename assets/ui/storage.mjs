// What the browser keeps. It may refuse its storage, or have it full, and the page goes on.

// Static sites often share a host, and each keeps to its own folder.
const PREFIX = globalThis.document?.documentElement.dataset.site ? `lcsvne${location.pathname.replace(/[^/]*$/, "")}` : "lcsvne.";

/** @param {"sessionStorage" | "localStorage"} kind */
const storage = kind => ({
  /**
   * @param {string} name
   * @returns {any}
   */
  get(name) {
    try {
      return JSON.parse(window[kind].getItem(PREFIX + name) ?? "null");
    } catch {
      return null;
    }
  },

  /**
   * @param {string} name
   * @param {unknown} value
   * @returns {boolean} whether it was kept
   */
  set(name, value) {
    try {
      window[kind].setItem(PREFIX + name, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },
});

/** This tab's, which survives a reload. */
export const memory = storage("sessionStorage");

/** This browser's. */
export const habits = storage("localStorage");
