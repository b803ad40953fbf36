// The named poses, with their thumbnails.

import { button, copyOf, element, find } from "./dom.js";

/** @typedef {import("./editor.js").Editor} Editor */

/**
 * @param {Editor} editor
 * @param {string} name
 * @param {boolean} isRest That pose can be neither renamed nor deleted.
 */
function newCard(editor, name, isRest) {
  const card = copyOf("pose-card");
  const [recall, rename, remove] = card.querySelectorAll("button");
  const input = find("input", HTMLInputElement, card);
  find(".name", HTMLElement, card).textContent = recall.title = name;
  recall.onclick = () => editor.ask({ action: "recall_pose", name });
  rename.hidden = remove.hidden = isRest;
  rename.setAttribute("aria-label", `Rename ${name}`);
  remove.setAttribute("aria-label", `Delete ${name}`);
  remove.onclick = () => editor.ask({ action: "delete_pose", name });
  rename.onclick = () => {
    Object.assign(input, { hidden: false, value: name });
    input.select();
    input.focus();
  };
  input.onkeydown = (event) => {
    if (event.key === "Escape") input.value = name;
    if (event.key === "Escape" || event.key === "Enter") {
      event.preventDefault();
      rename.focus();
    }
  };
  input.onblur = () => {
    input.hidden = true;
    if (input.value !== name) editor.ask({ action: "rename_pose", name, new_name: input.value });
  };
  return card;
}

/** @param {Editor} editor */
export function setUpPoses(editor) {
  const [list, input] = [element("poses"), find("#pose-name", HTMLInputElement)];
  /** @type {Map<string, HTMLElement>} By name. They last, so that they keep the focus. */
  let cards = new Map();

  const showSaving = () => {
    let number = 1;
    while (cards.has(`Pose ${number}`)) number += 1;
    input.placeholder = `Pose ${number}`;
    button("save-button").textContent = cards.has(input.value.trim()) ? "Replace" : "Save";
  };
  input.oninput = showSaving;
  element("save-pose").onsubmit = (event) => {
    event.preventDefault();
    editor.ask({ action: "save_pose", name: input.value.trim() || input.placeholder });
    input.value = "";
    button("save-button").focus(); // Ctrl+Z is then for the figure again, and not for the text.
  };

  editor.listeners.push((change) => {
    if (change === "frame") return;
    const { poses } = editor.rig;
    cards = new Map(
      poses.map(({ name }, i) => [name, cards.get(name) || newCard(editor, name, i === 0)]),
    );
    const all = [...cards.values()];
    if (all.length !== list.children.length || all.some((card, i) => card !== list.children[i])) {
      list.replaceChildren(...all);
    }
    poses.forEach(({ stamp, is_current: isCurrent }, i) => {
      find(".recall", HTMLElement, all[i]).setAttribute("aria-current", String(isCurrent));
      const [holder, image] = [
        find(".thumbnail", HTMLElement, all[i]),
        editor.thumbnails.get(stamp),
      ];
      if (image && holder.firstChild !== image) holder.replaceChildren(image);
    });
    showSaving();
  });
}
