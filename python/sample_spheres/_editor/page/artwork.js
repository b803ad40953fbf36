// The figure, in a frame of its own where it can be changed in place.
//
// The frame's sandbox lets no script run, and the policy that the server sends with it lets nothing
// be fetched. Style sheets end at its edge.

import { element } from "./dom.js";

export class Artwork {
  /**
   * @param {string} id Of the element that holds it.
   * @param {string} title
   */
  constructor(id, title) {
    const frame = document.createElement("iframe");
    frame.setAttribute("sandbox", "allow-same-origin");
    Object.assign(frame, { src: "artwork.svg", title, tabIndex: -1, inert: true });
    /** @type {Element | null} */
    this.root = null;
    this.isReady = new Promise((loaded) => frame.onload = loaded).then(() => {
      this.root = frame.contentDocument && frame.contentDocument.documentElement;
    });
    element(id).append(frame);
  }

  /** @param {import("./types.js").Patch[]} patches */
  async change(patches) {
    await this.isReady;
    if (!this.root) return;
    // What this page's own parser made would be under its policy, which allows no inline style.
    const parser = new (this.root.ownerDocument.defaultView || window).DOMParser();
    for (const { at, attributes = {}, splice } of patches) {
      const target = at.reduce((parent, place) => parent.children[place], this.root);
      for (const [name, value] of Object.entries(attributes)) {
        if (value === null) target.removeAttribute(name);
        else target.setAttribute(name, value);
      }
      if (splice) {
        const [start, count, xml] = splice;
        const fresh = parser.parseFromString(xml, "image/svg+xml").documentElement;
        for (const old of [...target.children].slice(start, start + count)) old.remove();
        const next = target.children[start] || null;
        for (const child of [...fresh.children]) target.insertBefore(child, next);
      }
    }
  }

  /** @param {import("./camera.js").Camera} camera */
  lookThrough(camera) {
    const { x, y } = camera.toDrawing({ x: 0, y: 0 });
    const view = [x, y, camera.size.x / camera.scale, camera.size.y / camera.scale].join(" ");
    if (this.root && this.root.getAttribute("viewBox") !== view) {
      this.root.setAttribute("viewBox", view);
    }
  }
}
