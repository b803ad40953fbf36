// The keyboard.

import { button, choices } from "./dom.js";
import { dragging, turning } from "./gestures.js";
import { heading, plus, times } from "./points.js";

/** @typedef {import("./types.js").Point} Point */

/** @type {Record<string, Point>} */
const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** What one press of an arrow does: pixels for a joint and for the view, degrees for a handle. */
const STEP = { joint: 2, view: 40, handle: 2 };
const WITH_SHIFT = 5;

/**
 * The keys that press a button, if that can be pressed.
 * @type {Record<string, string>}
 */
const BUTTONS = {
  "+": "zoom-in",
  "=": "zoom-in",
  "-": "zoom-out",
  "0": "zoom-fit",
  "f": "flip",
  "m": "mirror",
  "k": "play",
  "delete": "remove",
  "backspace": "remove",
};

/** @type {Record<string, string>} */
const MODES = { p: "pose", r: "rig", a: "animate" };

export class Keys {
  /** @param {import("./pointers.js").Pointers} pointers */
  constructor(pointers) {
    this.pointers = pointers;
    this.editor = pointers.editor;
    /**
     * A held arrow is one drag, and so one step to undo.
     * @type {{gesture: import("./gestures.js").Gesture, sum: Point} | null}
     */
    this.nudge = null;
    addEventListener("keydown", (event) => {
      if (this.takes(event)) event.preventDefault();
    });
    addEventListener("keyup", (event) => {
      if (event.key === " ") pointers.wantsPan = false;
      if (event.key in ARROWS) this.finish();
    });
    addEventListener("blur", () => {
      pointers.wantsPan = false;
      this.finish();
    });
    addEventListener("pointerdown", () => this.finish(), { capture: true });
  }

  finish() {
    if (this.nudge) this.nudge.gesture.finish();
    this.nudge = null;
  }

  /** @param {Point} step */
  arrow(step) {
    const { editor } = this;
    if (editor.chosenIndex < 0) return editor.camera.pan(times(step, -STEP.view));
    const isTurn = document.activeElement === this.pointers.canvas.handle;
    const zero = { x: 0, y: 0 };
    const nudge = this.nudge = this.nudge ||
      { gesture: isTurn ? turning(editor, heading(0), zero) : dragging(editor, zero), sum: zero };
    const { x, y } = nudge.sum = plus(nudge.sum, step);
    nudge.gesture.move(isTurn ? heading(STEP.handle * (x + y)) : times(nudge.sum, STEP.joint));
  }

  escape() {
    const { editor, pointers, nudge } = this;
    this.nudge = null;
    if (nudge) nudge.gesture.abandon();
    else if (pointers.press) pointers.abandon();
    else if (editor.tool !== "move") editor.use(editor.stroke.length ? {} : { tool: "move" });
    else {
      pointers.canvas.element.focus();
      editor.choose(null);
    }
  }

  /**
   * Does what a key says, and tells whether it said anything.
   * @param {KeyboardEvent} event
   */
  takes(event) {
    const { target, shiftKey } = event;
    // A slider takes only the arrows.
    const isField = target instanceof HTMLInputElement &&
      (target.type !== "range" || event.key in ARROWS);
    const isTyping = isField || target instanceof HTMLSelectElement;
    if (isTyping || event.altKey || document.querySelector("dialog[open]")) return false;
    const [key, hasControl] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey];
    if (key === "escape") {
      this.escape();
    } else if (this.pointers.press) {
      return key === " ";
    } else if (event.key in ARROWS && !hasControl) {
      this.arrow(times(ARROWS[event.key], shiftKey ? WITH_SHIFT : 1));
    } else {
      if (key !== "shift") this.finish();
      return hasControl ? this.takesCommand(key, shiftKey) : this.takesPlain(key, target);
    }
    return true;
  }

  /**
   * @param {string} key
   * @param {boolean} hasShift
   */
  takesCommand(key, hasShift) {
    // The buttons may not know yet of a drop that is on its way.
    if (key === "z" || key === "y") {
      this.editor.ask({ action: key === "y" || hasShift ? "redo" : "undo" });
    } else if (key === "enter") button("done").click();
    else return false;
    return true;
  }

  /**
   * @param {string} key
   * @param {EventTarget | null} target
   */
  takesPlain(key, target) {
    const [mode] = choices("mode").find(([, value]) => value === MODES[key]) || [];
    const pressed = BUTTONS[key] ? button(BUTTONS[key]) : mode;
    if (pressed) {
      if (pressed.offsetParent) pressed.click();
      return true;
    }
    if (key !== " ") return false;
    this.pointers.wantsPan = true;
    // Under the mouse it pans, and elsewhere it presses the button that has the focus.
    return !(target instanceof HTMLButtonElement) || this.pointers.canvas.element.matches(":hover");
  }
}
