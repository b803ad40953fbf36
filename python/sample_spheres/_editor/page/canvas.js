// Showing the drawing, with the tints, the bones and the pins on it.

import { element, find, shape } from "./dom.js";
import { bearing, heading, pathData, plus, times } from "./points.js";
import { tintOf } from "./tints.js";

/** @typedef {import("./editor.js").Editor} Editor */
/** @typedef {import("./types.js").Point} Point */

/** Pixels from a pin to the handle that turns it. */
const LEVER = 52;

/**
 * Where the handle of the chosen joint is on the canvas, and what it turns about.
 * @param {Editor} editor
 * @returns {{at: Point, pivot: Point} | null}
 */
export function handleOf(editor) {
  const { rig, frame, camera, chosenIndex: index, chosenLimb: limb } = editor;
  if (index < 0 || !frame || editor.status.mode !== "pose") return null;
  const others = rig.bones.filter((bone) => bone.includes(index)).map(([a, b]) => a + b - index);
  const rests = others.map((other) => rig.joints[other].rest);
  // It stands beyond an end, and beside any other joint, where no bone is.
  const atRest = rests.length === 1
    ? bearing(rests[0], rig.joints[index].rest)
    : rests.length === 2
    ? bearing(rests[0], rests[1]) - 90
    : 0;
  const pin = camera.toCanvas(editor.placeOf(index));
  const isHead = limb && limb.role === "head" && limb.joints[limb.joints.length - 1] === index;
  return {
    at: plus(pin, times(heading(atRest + frame.places[index].degrees), LEVER)),
    pivot: isHead ? camera.toCanvas(editor.placeOf(others[0])) : pin,
  };
}

/**
 * @param {HTMLElement} pin
 * @param {Point} at
 */
function centre(pin, { x, y }) {
  pin.style.transform = `translate(${x}px, ${y}px)`;
}

/**
 * @param {string} id
 * @param {Point[][]} lines
 */
function drawLines(id, lines) {
  find(`#${id}`, SVGPathElement).setAttribute("d", pathData(lines));
}

export class Canvas {
  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    this.element = element("canvas");
    /** @type {Map<string, HTMLButtonElement>} By id. They last, so that they keep the focus. */
    this.pins = new Map();
    this.handle = Object.assign(document.createElement("button"), { className: "handle" });
    this.handle.setAttribute("aria-label", "Turn the joint, with the arrow keys");
    this.tints = shape("g", {});
    find("#tints", SVGSVGElement).append(this.tints);
    /** @type {import("./types.js").Rig | null} */
    this.tinted = null;

    const resize = () =>
      editor.camera.resize({ x: this.element.clientWidth, y: this.element.clientHeight });
    resize();
    new ResizeObserver(resize).observe(this.element);
    editor.listeners.push((change) => {
      if (change === "state") this.renewPins();
      if (editor.rig !== this.tinted) this.renewTints();
      if (change !== "thumbnail") this.draw();
    });
  }

  /** @param {string} id */
  newPin(id) {
    const { editor } = this;
    const pin = document.createElement("button");
    pin.dataset.pin = id;
    pin.onclick = () => editor.choose(id);
    pin.onfocus = () => {
      editor.choose(id);
      editor.camera.reveal(editor.placeOf(editor.chosenIndex));
    };
    this.pins.set(id, pin);
    return pin;
  }

  renewPins() {
    const { rig, status, chosen } = this.editor;
    const ids = new Set(rig.joints.map((joint) => joint.id));
    for (const [id, pin] of this.pins) {
      if (!ids.has(id) && this.pins.delete(id)) pin.remove();
    }
    // The Tab key goes through the trunk, and then along each limb.
    const inLimbs = new Set(rig.limbs.flatMap((limb) => limb.joints));
    const trunk = [...rig.joints.keys()].filter((index) => !inLimbs.has(index));
    for (const joint of [...trunk, ...inLimbs].map((index) => rig.joints[index])) {
      const pin = this.pins.get(joint.id) || element("pins").appendChild(this.newPin(joint.id));
      const hold = joint.is_planted ? "planted" : joint.is_placed ? "placed" : "";
      pin.dataset.hold = rig.has_bones && status.mode === "pose" ? hold : "";
      pin.classList.toggle("root", joint.is_root);
      pin.setAttribute("aria-label", [joint.label, pin.dataset.hold].filter(Boolean).join(", "));
      pin.setAttribute("aria-pressed", String(joint.id === chosen));
      if (joint.id === chosen && pin.nextSibling !== this.handle) pin.after(this.handle);
    }
  }

  renewTints() {
    const rig = this.tinted = this.editor.rig;
    const pieces = shape("g", { class: "pieces" });
    for (const { piece, data } of rig.tints) {
      pieces.append(shape("path", { d: data, fill: tintOf(rig, piece) }));
    }
    const cuts = shape("path", { class: "cuts", d: rig.tints.length ? rig.cuts : "" });
    this.tints.replaceChildren(pieces, cuts);
  }

  /**
   * @param {HTMLElement} target
   * @param {import("./types.js").Box} box
   */
  cover(target, { x0, y0, x1, y1 }) {
    const { camera } = this.editor;
    const { x, y } = camera.toCanvas({ x: x0, y: y0 });
    const [width, height] = [x1 - x0, y1 - y0].map((side) => `${side * camera.scale}px`);
    Object.assign(target.style, { left: `${x}px`, top: `${y}px`, width, height });
  }

  draw() {
    const { editor } = this;
    const { camera, rig, scene, backdrop, chosenLimb } = editor;
    if (!scene) return;
    this.cover(element("paper"), scene.page);
    const image = backdrop && backdrop.image;
    if (backdrop) this.cover(backdrop.image, backdrop.window);
    if (element("backdrop").firstChild !== image) {
      element("backdrop").replaceChildren(...(image ? [image] : []));
    }
    editor.artwork.lookThrough(camera);
    editor.player.artwork.lookThrough(camera);
    const { origin, scale } = camera;
    const transform = `translate(${origin.x} ${origin.y}) scale(${scale})`;
    if (rig.tints.length > 0) this.tints.setAttribute("transform", transform);

    const places = rig.joints.map((_, index) => camera.toCanvas(editor.placeOf(index)));
    rig.joints.forEach(({ id }, index) => {
      const pin = this.pins.get(id);
      if (pin) centre(pin, places[index]);
    });
    const bones = rig.bones.map((bone) => bone.map((end) => places[end]));
    drawLines("bone-rims", bones);
    drawLines("bones", bones);
    drawLines("chosen-bones", chosenLimb ? [chosenLimb.joints.map((joint) => places[joint])] : []);
    drawLines("stroke", [editor.stroke.map((place) => camera.toCanvas(place))]);
    find("#stroke", SVGPathElement).classList.toggle("loop", editor.tool === "cut");

    const handle = handleOf(editor);
    this.handle.hidden = !handle;
    if (handle) centre(this.handle, handle.at);
    drawLines("lever", handle ? [[places[editor.chosenIndex], handle.at]] : []);
  }
}
