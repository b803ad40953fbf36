// What the user can be in the middle of, whether with a pointer or with the arrow keys.

import { bearing, distance, minus, plus, times } from "./points.js";

/** @typedef {import("./editor.js").Editor} Editor */
/** @typedef {import("./types.js").Point} Point */

/**
 * @typedef {object} Gesture
 * @property {(pixel: Point) => void} move
 * @property {() => void} finish
 * @property {() => void} abandon
 */

/** Pixels between the points of a limb or a loop that is being drawn. */
const STROKE_STEP = 4;

/** The server takes about twice as many points in one message. */
const LONGEST_STROKE = 2500;

/**
 * A gesture whose steps are shown as trials, and whose last is kept.
 * @param {Editor} editor
 * @param {(pixel: Point) => import("./types.js").Request} requestFor
 * @returns {Gesture}
 */
function tried(editor, requestFor) {
  /** @type {import("./types.js").Request | null} */
  let last = null;
  return {
    move(pixel) {
      last = requestFor(pixel);
      if (editor.status.mode === "pose") editor.ask({ ...last, is_trial: true });
    },
    finish() {
      if (last) editor.ask(last);
    },
    abandon() {
      if (last) editor.ask({ action: "show" });
    },
  };
}

/**
 * Dragging the chosen joint. In Pose mode the artwork follows, and in Rig mode it stays.
 * @param {Editor} editor
 * @param {Point} from A pixel.
 * @returns {Gesture}
 */
export function dragging(editor, from) {
  const { id } = editor.rig.joints[editor.chosenIndex];
  const [start, grip] = [editor.placeOf(editor.chosenIndex), editor.camera.toDrawing(from)];
  const action = editor.status.mode === "pose" ? "drag" : "move_joint";
  const gesture = tried(editor, (pixel) => {
    const step = minus(editor.camera.toDrawing(pixel), grip);
    if (action === "move_joint") editor.hold({ id, place: plus(start, step), isDropped: false });
    return { action, joint: id, step };
  });
  return {
    move: gesture.move,
    finish() {
      if (editor.held) editor.held.isDropped = true;
      gesture.finish();
    },
    abandon() {
      editor.hold(null);
      gesture.abandon();
    },
  };
}

/**
 * Turning the chosen joint by its handle.
 * @param {Editor} editor
 * @param {Point} from
 * @param {Point} pivot
 */
export function turning(editor, from, pivot) {
  const joint = editor.chosen;
  return tried(editor, (pixel) => {
    return { action: "turn", joint, degrees: bearing(pivot, pixel) - bearing(pivot, from) };
  });
}

/**
 * @param {Editor} editor
 * @param {Point} from
 * @returns {Gesture}
 */
export function panning(editor, from) {
  let last = from;
  return {
    move(pixel) {
      editor.camera.pan(minus(pixel, last));
      last = pixel;
    },
    finish() {},
    abandon() {},
  };
}

/**
 * Sends the limb or the loop that has been drawn.
 * @param {Editor} editor
 */
export function finishStroke(editor) {
  const { stroke: points, tool, options } = editor;
  editor.stroke = [];
  if (tool === "cut" && points.length > 0) {
    // A stroke that is too short to be a loop was a click with an unsteady hand.
    const isLoop = points.length >= 3;
    editor.ask(isLoop ? { action: "cut", points } : { action: "remove_cut", at: points[0] });
  } else if (tool === "limb" && points.length >= 2) {
    editor.ask({ action: "draw_limb", role: options.role, points });
  }
  editor.changed("state");
}

/**
 * Drawing a limb or a loop in one stroke. Its points are evenly spaced, however fast the hand is.
 * @param {Editor} editor
 * @param {Point} from
 * @returns {Gesture}
 */
export function drawing(editor, from) {
  const { camera } = editor;
  let [last, end] = [from, from];
  return {
    move(pixel) {
      if (last === from) editor.stroke = [camera.toDrawing(from)];
      while (distance(last, pixel) >= STROKE_STEP && editor.stroke.length < LONGEST_STROKE) {
        last = plus(last, times(minus(pixel, last), STROKE_STEP / distance(last, pixel)));
        editor.stroke.push(camera.toDrawing(last));
      }
      end = pixel;
      editor.changed("frame");
    },
    finish() {
      editor.stroke.push(camera.toDrawing(end));
      finishStroke(editor);
    },
    abandon() {
      editor.use({});
    },
  };
}
