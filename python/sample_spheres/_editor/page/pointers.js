// The mouse, the pen and fingers on the canvas.

import { handleOf } from "./canvas.js";
import { dragging, drawing, finishStroke, panning, turning } from "./gestures.js";
import { distance, minus, plus, times } from "./points.js";

/** @typedef {import("./types.js").Point} Point */
/** @typedef {import("./gestures.js").Gesture} Gesture */

/** Pixels from a pin within which it is taken hold of. A finger hides what it aims at. */
const REACH = { fine: 14, touch: 26 };

/** A pointer that moves fewer pixels than this before it is lifted has only clicked. */
const CLICK = { fine: 3, touch: 8 };

/** So many pixels of scrolling double the zoom. A pinch on a touchpad reports far fewer. */
const DOUBLING = { wheel: 400, pinch: 70 };

/** Some browsers report a wheel in lines of about this many pixels. */
const LINE = 32;

const MIDDLE_BUTTON = 1;

/** @param {PointerEvent} event */
const kindOf = (event) => event.pointerType === "touch" ? "touch" : "fine";

export class Pointers {
  /** @param {import("./canvas.js").Canvas} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.editor = canvas.editor;
    /** @type {Map<number, Point>} Where each pointer that is down is. */
    this.down = new Map();
    /** @type {{gesture: Gesture, from: Point, click: () => void, hasMoved: boolean} | null} */
    this.press = null;
    /** While the space bar is held, a drag pans with any tool. */
    this.wantsPan = false;

    const target = canvas.element;
    target.onpointerdown = (event) => this.start(event);
    target.onpointermove = (event) => this.move(event);
    target.onpointerup = target.onpointercancel = (event) => this.end(event);
    target.onpointerleave = () => this.highlight(null);
    target.oncontextmenu = (event) => event.preventDefault();
    target.onmousedown = (event) => event.preventDefault(); // It would take the focus off the pin.
    target.addEventListener("wheel", (event) => this.scroll(event), { passive: false });
  }

  /** @param {MouseEvent} event */
  pixelOf(event) {
    const corner = this.canvas.element.getBoundingClientRect();
    return minus({ x: event.clientX, y: event.clientY }, corner);
  }

  /**
   * The pin or the handle that is nearest to a pointer, if that is within reach.
   * @param {PointerEvent} event
   */
  nearest(event) {
    const { editor, canvas } = this;
    const handle = handleOf(editor);
    const pins = editor.rig.joints.map(({ id }, index) => {
      return { target: canvas.pins.get(id), at: editor.camera.toCanvas(editor.placeOf(index)) };
    });
    const all = handle ? [...pins, { target: canvas.handle, at: handle.at }] : pins;
    const pixel = this.pixelOf(event);
    const [first] = all.sort((a, b) => distance(a.at, pixel) - distance(b.at, pixel));
    const hasPins = editor.tool === "move" && editor.status.mode !== "animate";
    const isNear = hasPins && distance(first.at, pixel) < REACH[kindOf(event)];
    return (isNear && first.target) || null;
  }

  /** @param {HTMLElement | null} target */
  highlight(target) {
    const { canvas, editor } = this;
    for (const one of [...canvas.pins.values(), canvas.handle]) {
      one.classList.toggle("near", one === target);
    }
    canvas.element.title = (target && target.dataset.pin && target.getAttribute("aria-label")) ||
      "";
    canvas.element.dataset.cursor = target ? "grab" : editor.tool === "move" ? "" : "draw";
  }

  /**
   * What a click beside all pins does.
   * @param {Point} pixel
   */
  click(pixel) {
    const { editor } = this;
    const at = editor.camera.toDrawing(pixel);
    if (editor.tool === "joint") {
      editor.ask({ action: "add_joint", at });
    } else if (editor.tool === "give") {
      editor.ask({ action: "give", piece: editor.options.piece, at });
    } else if (editor.tool === "cut") {
      editor.ask({ action: "remove_cut", at });
    } else if (editor.tool === "limb") {
      editor.stroke.push(at);
      if (editor.stroke.length === (editor.options.role === "head" ? 2 : 3)) finishStroke(editor);
      editor.changed("state");
    } else {
      editor.choose(null);
      if (editor.status.mode === "pose" && !editor.rig.has_bones) {
        editor.ask({ action: "add_pin", at });
      }
    }
  }

  /** @param {PointerEvent} event */
  start(event) {
    const { editor, canvas } = this;
    if (!editor.frame || event.button > MIDDLE_BUTTON) return;
    const from = this.pixelOf(event);
    canvas.element.setPointerCapture(event.pointerId);
    this.down.set(event.pointerId, from);
    if (this.down.size > 1) return this.abandon(); // Two fingers zoom and pan.

    const isPan = this.wantsPan || event.button === MIDDLE_BUTTON;
    const [target, handle] = [isPan ? null : this.nearest(event), handleOf(editor)];
    (target || canvas.element).focus({ preventScroll: true });
    let gesture = panning(editor, from);
    if (target && target.dataset.pin) {
      editor.choose(target.dataset.pin);
      gesture = dragging(editor, from);
    } else if (target && handle) {
      gesture = turning(editor, from, handle.pivot);
    } else if (!isPan && ["limb", "cut"].includes(editor.tool)) {
      gesture = drawing(editor, from);
    }
    const click = () => target || isPan ? undefined : this.click(from);
    this.press = { gesture, from, click, hasMoved: false };
  }

  /** @param {PointerEvent} event */
  move(event) {
    const { editor, press } = this;
    const [pixel, last] = [this.pixelOf(event), this.down.get(event.pointerId)];
    if (!last) return editor.frame ? this.highlight(this.nearest(event)) : undefined;
    this.down.set(event.pointerId, pixel);
    const other = [...this.down.values()].find((one) => one !== pixel);
    if (other) {
      editor.camera.pan(times(minus(pixel, last), 0.5));
      const factor = Math.max(distance(pixel, other), 1) / Math.max(distance(last, other), 1);
      editor.camera.zoom(factor, times(plus(pixel, other), 0.5));
    } else if (press && (press.hasMoved || distance(pixel, press.from) >= CLICK[kindOf(event)])) {
      press.hasMoved = true;
      if (editor.tool === "move") this.canvas.element.dataset.cursor = "grabbing";
      press.gesture.move(pixel);
    }
  }

  /** @param {PointerEvent} event */
  end(event) {
    if (!this.down.delete(event.pointerId)) return;
    if (event.type === "pointercancel") this.abandon();
    const { press } = this;
    this.press = null;
    if (press) (press.hasMoved ? press.gesture.finish : press.click)();
    this.highlight(null);
  }

  /** Takes back the gesture that is under way. */
  abandon() {
    if (this.press) this.press.gesture.abandon();
    this.press = null;
  }

  /** @param {WheelEvent} event */
  scroll(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : LINE);
    const doublings = pixels / (event.ctrlKey ? DOUBLING.pinch : DOUBLING.wheel);
    this.editor.camera.zoom(2 ** -Math.max(-0.5, Math.min(doublings, 0.5)), this.pixelOf(event));
  }
}
