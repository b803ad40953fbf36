// The dialog that exports the clip.

import { button, element, find } from "./dom.js";

/** @param {import("./editor.js").Editor} editor */
export function setUpExport(editor) {
  const dialog = find("#exporting", HTMLDialogElement);
  const input = (/** @type {string} */ id) => find(`#${id}`, HTMLInputElement);
  button("export").onclick = () => {
    element("everyone").hidden = !editor.scene || editor.scene.figures.length < 2;
    dialog.showModal();
  };
  button("close-export").onclick = () => dialog.close();
  find("form", HTMLFormElement, dialog).onsubmit = () =>
    editor.ask({
      action: "export",
      format: find("#format", HTMLSelectElement).value,
      width: input("width").valueAsNumber || 0,
      fps: input("fps").valueAsNumber,
      background: input("background").value.trim(),
      figures: input("all-figures").checked ? "all" : "this",
    });
}
