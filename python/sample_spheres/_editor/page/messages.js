// The line that says what to do next, and the curtain that falls when nothing can be done.

import { button, element, find } from "./dom.js";

/** @typedef {import("./editor.js").Editor} Editor */

/** Milliseconds for which the last message is shown, before the tab closes itself if it may. */
const FAREWELL = 700;

/** @param {Editor} editor */
function rigHint({ tool, options, stroke, rig, chosen }) {
  if (tool === "joint") {
    return "Click on a bone to split it, or elsewhere on the figure to add a bone.";
  }
  if (tool === "cut") {
    const removal = rig.cuts ? " Click in a loop to remove it." : "";
    return `Draw a loop around a limb that is one shape with the body.${removal}`;
  }
  if (tool === "give") {
    const { name = "" } = rig.pieces.find((piece) => piece.key === options.piece) || {};
    return `Click an object to give it to “${name}”, or choose another piece in the list.`;
  }
  if (tool === "limb") {
    const joints = {
      head: ["neck", "middle of the head"],
      arm: ["shoulder", "elbow", "hand"],
      leg: ["hip", "knee", "foot"],
    }[options.role] || ["root", "middle", "tip"];
    if (stroke.length > 0 && stroke.length < joints.length) {
      return `Now click the ${joints[stroke.length]}.`;
    }
    return `Draw from the ${joints[0]} to the ${
      joints[joints.length - 1]
    }, or click each joint in turn.`;
  }
  return chosen
    ? "Drag the joint to where the figure should bend. Go back to Pose to try it."
    : "Each colour is a piece that moves as one. Drag a joint that is in the wrong place, or pick a tool.";
}

/** @param {Editor} editor */
function poseHint({ rig, chosenIndex, status, scene }) {
  if (!rig.has_bones) return "Drag a pin to bend the artwork. Click on the artwork to add a pin.";
  if (chosenIndex >= 0) {
    const joint = rig.joints[chosenIndex];
    if (joint.is_root) {
      return "The pelvis carries the figure. Plant the feet first to make it crouch.";
    }
    if (joint.is_planted) {
      return "It is planted: it keeps its place and its direction when the body moves.";
    }
    if (joint.is_placed) {
      return "It stays there when the body moves, until you release it. Turn it by its handle.";
    }
    return "Drag the joint, or nudge it with the arrow keys. Turn it by its round handle.";
  }
  if (!status.can_undo) {
    return "Drag a hand, a foot or any other joint. Scroll to zoom, and drag the background to pan.";
  }
  const ending = scene && scene.file_name ? `write ${scene.file_name}` : "return to Inkscape";
  return `Pose on, save this pose under a name, or press Done to ${ending}.`;
}

/** @param {Editor} editor */
function animateHint({ rig: { clip, poses }, scene }) {
  if (clip && clip.plays === "keys") {
    if (poses.length < 2) return "Keys are named poses. Go to Pose, and save one or two first.";
    return clip.keys.length
      ? "Drag a key along the timeline. For a loop, end on the pose that you began with."
      : "Add a key for each pose that the figure is to go through.";
  }
  if (clip && clip.cards.length < 2) {
    return "Ready motions need limbs, which you can draw in Rig. Or choose My poses.";
  }
  if (!clip || !clip.stamp) return "Choose a motion, or drop a BVH file on the page.";
  const later = scene && scene.file_name ? "the animate command" : "File > Save a Copy";
  return `Export it now, or press Done to keep the clip for ${later}.`;
}

/**
 * The server's messages are worded for the middle of a line.
 * @param {string} message
 */
const sentence = (message) => `${message[0].toUpperCase()}${message.slice(1)}.`;

/**
 * Its title, its text, and the text of its button if it has one.
 * @param {Editor} editor
 */
function curtainOf({ connection, scene }) {
  const file = scene && scene.file_name;
  return {
    open: null,
    done: [file ? `Saved ${file}` : "Back to Inkscape", "You can close this tab."],
    cancel: ["Nothing was changed", "You can close this tab."],
    replaced: ["The editor is open in another tab", "Your work is there.", "Use it here"],
    lost: [
      "The editor is not answering",
      "This page keeps trying. If the editor has ended, see Inkscape or the terminal for your work.",
    ],
  }[connection];
}

/** @param {Editor} editor */
export function setUpMessages(editor) {
  const [hint, curtain] = [element("hint"), find("#curtain", HTMLDialogElement)];
  curtain.addEventListener("cancel", (event) => event.preventDefault());
  button("curtain-button").onclick = () => location.reload();
  editor.listeners.push((change) => {
    if (change !== "state") return;
    const { frame, scene, connection } = editor;
    const message = editor.error || (frame && frame.notices[0]);
    const advice = editor.news ||
      { pose: poseHint, rig: rigHint, animate: animateHint }[editor.status.mode](editor);
    const text = message ? sentence(message) : frame ? advice : hint.textContent;
    if (text !== hint.textContent) hint.textContent = text; // A screen reader says each change.
    hint.classList.toggle("error", Boolean(message));

    const [title, more, offer] = curtainOf(editor) || [];
    element("curtain-title").textContent = title || "";
    element("curtain-text").textContent = more || "";
    Object.assign(button("curtain-button"), { textContent: offer || "", hidden: !offer });
    if (title && !curtain.open) curtain.showModal();
    if (!title && curtain.open) curtain.close();
    const hasEnded = connection === "done" || connection === "cancel";
    if (hasEnded && scene && !scene.file_name) setTimeout(() => close(), FAREWELL);
  });
}
