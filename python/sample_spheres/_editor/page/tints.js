// The colour of each piece in Rig mode.

/** Neighbours in this list differ in lightness too, for those who cannot tell red from green. */
const COLOURS = [
  "#ffc933",
  "#e8453c",
  "#3fc1f0",
  "#8a4fd8",
  "#7fd656",
  "#f06fb7",
  "#1f6fd0",
  "#ff8c2b",
  "#11a08a",
  "#b5834f",
];

/** @type {Record<string, string>} */
const FIXED = { trunk: "#8793a8", scenery: "#eceae4", new: "#c9ccd4" };

/**
 * @param {import("./types.js").Rig} rig
 * @param {string} key Of a piece.
 */
export function tintOf(rig, key) {
  const index = rig.pieces.filter((one) => !FIXED[one.key]).findIndex((one) => one.key === key);
  return FIXED[key] || COLOURS[Math.max(index, 0) % COLOURS.length];
}
