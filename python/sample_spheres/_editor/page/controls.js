// The buttons around the canvas.

import { button, choices, element, find, press } from "./dom.js";
import { tintOf } from "./tints.js";

/** @typedef {import("./editor.js").Editor} Editor */

const ZOOM_STEP = 1.4;

/** @param {Editor} editor */
function wire(editor) {
  const adjust = (/** @type {string} */ how) => editor.askOfChosen({ action: "adjust", how });
  /** @type {Record<string, () => void>} */
  const clicks = {
    "undo": () => editor.ask({ action: "undo" }),
    "redo": () => editor.ask({ action: "redo" }),
    "done": () => editor.ask({ action: "done" }),
    "cancel": () => {
      const hasWork = editor.status.can_undo || editor.link.isChanging;
      if (!hasWork || confirm("Throw away all that you have done here?")) {
        editor.ask({ action: "cancel" });
      }
    },
    "zoom-in": () => editor.camera.zoom(ZOOM_STEP),
    "zoom-out": () => editor.camera.zoom(1 / ZOOM_STEP),
    "zoom-fit": () => editor.fit(),
    "plant": () => adjust("plant"),
    "release": () => adjust("release"),
    "flip": () => adjust("flip"),
    "reset-limb": () => adjust("reset"),
    "to-front": () => editor.askOfChosen({ action: "restack", to: "front" }),
    "to-back": () => editor.askOfChosen({ action: "restack", to: "back" }),
    "remove": () => editor.askOfChosen({ action: "remove_joint" }),
    "remove-limb": () => editor.askOfChosen({ action: "remove_limb" }),
    "mirror": () => editor.ask({ action: "mirror" }),
    "reset-pose": () => editor.ask({ action: "recall_pose", name: "rest" }),
  };
  for (const [id, click] of Object.entries(clicks)) button(id).onclick = click;

  /** @type {Record<string, (value: string) => void>} */
  const picks = {
    mode: (mode) => {
      editor.use({ tool: "move" });
      editor.ask({ action: "mode", mode });
    },
    tool: (tool) => editor.use({ tool }),
    role: (role) => editor.use({ role }),
    facing: (facing) => editor.ask({ action: "face", facing }),
  };
  for (const [choice, pick] of Object.entries(picks)) {
    for (const [one, value] of choices(choice)) one.onclick = () => pick(value);
  }
  const figure = find("#figure", HTMLSelectElement);
  figure.onchange = () => editor.ask({ action: "figure", figure: figure.value });
}

/** @param {import("./types.js").Scene} scene */
function showFigures({ figure, figures, file_name: fileName }) {
  const [select, title] = [find("#figure", HTMLSelectElement), element("figure-name")];
  select.replaceChildren(
    ...figures.map(({ key, name }) => new Option(name, key, false, key === figure)),
  );
  title.textContent = select.selectedOptions[0].text;
  title.hidden = figures.length > 1;
  select.hidden = !title.hidden;
  find(".title", HTMLElement).classList.toggle("has-choice", title.hidden);
  document.title = `${fileName || title.textContent} – Pose and Animate`;
  button("done").title = `${fileName ? `Write ${fileName}` : "Return to Inkscape"} (Ctrl+Enter)`;
}

/** @param {Editor} editor */
function showPieces(editor) {
  const { rig, options } = editor;
  const list = element("pieces");
  if (rig.pieces.every((piece) => piece.key !== options.piece)) options.piece = "trunk";
  // Buttons are kept where they can be, so that one keeps the focus.
  rig.pieces.forEach(({ key, name }, index) => {
    const old = list.children[index];
    const one = old instanceof HTMLButtonElement
      ? old
      : list.appendChild(document.createElement("button"));
    one.textContent = one.title = name;
    one.dataset.piece = key;
    one.style.setProperty("--tint", tintOf(rig, key));
    one.onclick = () => editor.use({ tool: "give", piece: key });
  });
  for (const one of [...list.children].slice(rig.pieces.length)) one.remove();
  press("piece", editor.tool === "give" ? options.piece : null);
  list.hidden = find("[data-tool=give]", HTMLElement).hidden = rig.pieces.length < 2;
}

/** @param {Editor} editor */
function showChosen(editor) {
  const { rig, chosenLimb: limb, chosenIndex: index } = editor;
  const [kind, isNone] = [rig.has_bones ? "joint" : "pin", index < 0];
  element("chosen-name").textContent = isNone ? `No ${kind} chosen` : rig.joints[index].label;
  const canFlip = limb ? limb.joints.length > 2 : rig.limbs.length === 0;
  const canRemove = editor.status.mode === "rig" || !rig.has_bones;
  /** @type {Record<string, [string, boolean, boolean]>} Its text, and if it is shown and enabled. */
  const buttons = {
    "plant": ["Plant", rig.has_bones, !isNone && !rig.joints[index].is_planted],
    "release": ["Release", rig.has_bones, !isNone && rig.joints[index].is_placed],
    "flip": [
      `Flip ${{ arm: "elbow", leg: "knee" }[limb ? limb.role : "leg"] || "bend"}`,
      rig.has_bones,
      canFlip,
    ],
    "to-front": ["To front", rig.has_layers, Boolean(limb)],
    "to-back": ["To back", rig.has_layers, Boolean(limb)],
    "reset-limb": [
      `Reset ${!rig.has_bones ? "pin" : limb || canFlip || isNone ? "limb" : "joint"}`,
      true,
      true,
    ],
    "remove": [`Delete ${kind}`, canRemove, true],
    "remove-limb": ["Delete limb", rig.limbs.length > 0, Boolean(limb)],
  };
  for (const [id, [textContent, isShown, isEnabled]] of Object.entries(buttons)) {
    Object.assign(button(id), { textContent, hidden: !isShown, disabled: isNone || !isEnabled });
  }
}

/** @param {Editor} editor */
export function setUpControls(editor) {
  /** @type {import("./types.js").Scene | null} */
  let shownScene = null;
  wire(editor);
  editor.listeners.push((change) => {
    if (change !== "state") return;
    const { scene, rig, status, options } = editor;
    if (scene && (scene !== shownScene || editor.error)) showFigures(shownScene = scene);
    document.body.dataset.mode = status.mode;
    document.body.classList.toggle("busy", editor.link.isChanging);
    button("undo").disabled = !status.can_undo;
    button("redo").disabled = !status.can_redo;
    press("mode", status.mode);
    press("tool", options.tool);
    press("role", options.role);
    press("facing", rig.facing);
    element("roles").hidden = options.tool !== "limb";
    element("facing").hidden = !rig.facing;
    showPieces(editor);
    showChosen(editor);
  });
}
