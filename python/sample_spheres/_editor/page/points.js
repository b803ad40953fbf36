// Sums with points, for the pointer and the screen.

/** @typedef {import("./types.js").Point} Point */

/** @type {(a: Point, b: Point) => Point} */
export const plus = (a, b) => ({ x: a.x + b.x, y: a.y + b.y });

/** @type {(a: Point, b: Point) => Point} */
export const minus = (a, b) => ({ x: a.x - b.x, y: a.y - b.y });

/** @type {(a: Point, factor: number) => Point} */
export const times = (a, factor) => ({ x: a.x * factor, y: a.y * factor });

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/**
 * In degrees, clockwise from the x axis.
 * @type {(from: Point, to: Point) => number}
 */
export const bearing = (from, to) => Math.atan2(to.y - from.y, to.x - from.x) * 180 / Math.PI;

/** @type {(degrees: number) => Point} */
export function heading(degrees) {
  return { x: Math.cos(degrees * Math.PI / 180), y: Math.sin(degrees * Math.PI / 180) };
}

/** @type {(lines: Point[][]) => string} */
export function pathData(lines) {
  const drawn = lines.filter((line) => line.length > 0);
  return drawn.map((line) => "M" + line.map(({ x, y }) => `${x},${y}`).join(" ")).join("");
}
