// Choosing what the figure plays: the gallery, a BVH file, the speed and the amount.

import { button, childrenOf, copyOf, element, find, press } from "./dom.js";

/** @typedef {import("./editor.js").Editor} Editor */

/** The megabytes in a BVH file, as `captures.py` has them. A longer message would end the link. */
const LARGEST = 32;

/**
 * @param {Editor} editor
 * @param {File} file
 */
async function openCapture(editor, file) {
  if (file.size > LARGEST * 2 ** 20) {
    return editor.refuse(
      `the BVH file is larger than ${LARGEST} MB; cut it down to the part that you need`,
    );
  }
  // Only spaces part its words, and as JSON any other would take more room.
  const text = (await file.text()).replace(/^\uFEFF/, "").replace(/[^!-~]+/g, " ");
  if (editor.status.mode !== "animate") editor.ask({ action: "mode", mode: "animate" });
  editor.ask({ action: "add_capture", name: file.name, text });
}

/** @param {Editor} editor */
function acceptFiles(editor) {
  const input = find("#capture-file", HTMLInputElement);
  button("open-capture").onclick = () => input.click();
  input.onchange = () => {
    if (input.files && input.files[0]) openCapture(editor, input.files[0]);
    input.value = "";
  };
  // Left to itself, the browser would leave the page for the file.
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("is-dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("is-dropping"));
  addEventListener("drop", (event) => {
    const file = event.dataTransfer && event.dataTransfer.files[0];
    document.body.classList.remove("is-dropping");
    if (!file) return;
    event.preventDefault();
    openCapture(editor, file);
  });
}

/**
 * @param {Editor} editor
 * @param {import("./types.js").Clip} clip
 */
function showCards(editor, clip) {
  const shown = clip.cards.filter(({ plays, stamp }) => stamp || plays === "keys");
  const cards = childrenOf(element("gallery"), shown.length, () => copyOf("motion-card"));
  shown.forEach(({ plays, stamp }, i) => {
    const name = { keys: "My poses", capture: clip.capture }[plays] ||
      plays[0].toUpperCase() + plays.slice(1);
    const [holder, image] = [
      find(".thumbnail", HTMLElement, cards[i]),
      editor.thumbnails.get(stamp || ""),
    ];
    // The last picture stays until the next has come, unless it was of something else.
    if (!stamp || cards[i].dataset.plays !== plays) holder.replaceChildren();
    if (image && holder.firstChild !== image) holder.replaceChildren(image);
    find(".name", HTMLElement, cards[i]).textContent = cards[i].title = name;
    cards[i].dataset.plays = plays;
    cards[i].onclick = () => editor.ask({ action: "choose_motion", plays });
  });
  press("plays", clip.plays);
  button("open-capture").disabled = clip.cards.every((card) => card.plays !== "capture");
  button("remove-clip").disabled = !clip.plays;
}

/** @param {Editor} editor */
export function setUpGallery(editor) {
  const [speed, amount] = ["#speed", "#amount"].map((id) => find(id, HTMLInputElement));
  const easing = find("#easing", HTMLSelectElement);
  // Each notch of the speed is the same share faster.
  const values = () => ({ speed: 2 ** speed.valueAsNumber, amount: amount.valueAsNumber });
  const showValues = () => {
    for (const [id, value] of Object.entries(values())) {
      element(`${id}-text`).textContent = `${Math.round(100 * value)}%`;
      element(id).setAttribute("aria-valuetext", `${Math.round(100 * value)}%`);
    }
  };
  speed.oninput = amount.oninput = showValues;
  speed.onchange = amount.onchange = easing.onchange = () =>
    editor.ask({ action: "tune_clip", ...values(), easing: easing.value });
  button("remove-clip").onclick = () => editor.ask({ action: "remove_clip" });
  acceptFiles(editor);

  /** @type {import("./types.js").Clip | null} */
  let shown = null;
  editor.listeners.push((change) => {
    const { clip } = editor.rig;
    if (change === "frame" || !clip) return;
    showCards(editor, clip);
    if (clip === shown || editor.link.isChanging) return;
    shown = clip;
    Object.assign(speed, { value: Math.log2(clip.speed), disabled: !clip.plays });
    Object.assign(amount, {
      value: clip.amount,
      disabled: [null, "keys", "capture"].includes(clip.plays),
    });
    easing.value = clip.easing;
    showValues();
  });
}
