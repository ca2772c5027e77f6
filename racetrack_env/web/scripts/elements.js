// The page's elements.

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/** Text is left alone where it is the same, so that a screen reader does not repeat it.
 * @param {string} id @param {string} text */
export function say(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/** Strings among its contents stay text. @param {string} tag @param {(string | Node)[]} contents */
export function made(tag, ...contents) {
  const node = document.createElement(tag);
  node.append(...contents);
  return node;
}

export function wantsCalm() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}
