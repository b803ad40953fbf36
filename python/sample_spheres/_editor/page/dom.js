// Small helpers for elements.

/**
 * The element that a selector finds, which must be of a class.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} within
 */
export function find(selector, kind, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof kind)) throw new Error(`The page has no ${selector}.`);
  return found;
}

/** @param {string} id */
export const element = (id) => find(`#${id}`, HTMLElement);

/** @param {string} id */
export const button = (id) => find(`#${id}`, HTMLButtonElement);

/**
 * The buttons of a choice, such as `data-tool="cut"`, each with its value.
 * @param {string} choice
 * @returns {[HTMLButtonElement, string][]}
 */
export function choices(choice) {
  const all = [...document.querySelectorAll("button")];
  return all.filter((one) => choice in one.dataset).map((one) => [one, one.dataset[choice] || ""]);
}

/**
 * @param {string} choice
 * @param {string | null} chosen
 */
export function press(choice, chosen) {
  for (const [one, value] of choices(choice)) {
    one.setAttribute("aria-pressed", String(value === chosen));
  }
}

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 */
export function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

/**
 * A drawing as an image that is ready to be shown. In an image, no script runs and nothing is
 * fetched. Only so, or in the frame of `artwork.js`, may a drawing ever enter the page.
 * @param {import("./types.js").Picture} picture
 */
export async function imageOf(picture) {
  const image = new Image();
  const url = URL.createObjectURL(new Blob([picture.svg], { type: "image/svg+xml" }));
  image.alt = "";
  await new Promise((settle) => {
    image.onload = image.onerror = settle;
    image.src = url;
  });
  URL.revokeObjectURL(url);
  return image;
}

/** Milliseconds for which a browser may still be reading a download. */
const SAVING = 60000;

/**
 * Has the browser save a file. It is given no type, so that it is never opened as a page.
 * @param {string} name
 * @param {string} data In base 64.
 */
export function download(name, data) {
  const text = atob(data);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING);
}

/**
 * A copy of what is in a template.
 * @param {string} id
 */
export function copyOf(id) {
  const content = document.importNode(find(`#${id}`, HTMLTemplateElement).content, true);
  return find("*", HTMLElement, content);
}

/**
 * Gives an element so many children, and keeps those that it has, so that one keeps the focus.
 * @param {HTMLElement} parent
 * @param {number} count
 * @param {(index: number) => HTMLElement} make
 */
export function childrenOf(parent, count, make) {
  while (parent.children.length < count) parent.append(make(parent.children.length));
  for (const one of [...parent.children].slice(count)) one.remove();
  return /** @type {HTMLElement[]} */ ([...parent.children]);
}
