// What part of the drawing the canvas shows.

import { minus, plus, times } from "./points.js";

/** @typedef {import("./types.js").Point} Point */
/** @typedef {import("./types.js").Box} Box */

/** A figure that is fitted fills this share of the canvas, and leaves room to raise its arms. */
const FITTED = 0.8;

/** How far one can zoom out and in from there. */
const ZOOM = { least: 0.1, most: 40 };

export class Camera {
  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    /** Pixels in a unit of the drawing. */
    this.scale = 1;
    this.fittedScale = 1;
    /** Where the drawing's origin is on the canvas. */
    this.origin = { x: 0, y: 0 };
    this.size = { x: 1, y: 1 };
  }

  /** @param {Point} place */
  toCanvas(place) {
    return plus(this.origin, times(place, this.scale));
  }

  /** @param {Point} pixel */
  toDrawing(pixel) {
    return times(minus(pixel, this.origin), 1 / this.scale);
  }

  /** @param {Box} box */
  fit({ x0, y0, x1, y1 }) {
    const scale = FITTED * Math.min(this.size.x / (x1 - x0), this.size.y / (y1 - y0));
    this.scale = this.fittedScale = Number.isFinite(scale) && scale > 0 ? scale : this.scale;
    this.origin = times(minus(this.size, times({ x: x0 + x1, y: y0 + y1 }, this.scale)), 0.5);
    this.onChange();
  }

  /** @param {Box} box Whether all of it is in sight. */
  shows({ x0, y0, x1, y1 }) {
    const [low, high] = [this.toCanvas({ x: x0, y: y0 }), this.toCanvas({ x: x1, y: y1 })];
    return low.x >= 0 && low.y >= 0 && high.x <= this.size.x && high.y <= this.size.y;
  }

  /**
   * What is in the middle of the canvas stays there, and the figure keeps its share of it.
   * @param {Point} size
   */
  resize(size) {
    if (size.x < 1 || size.y < 1 || (size.x === this.size.x && size.y === this.size.y)) return;
    const middle = this.toDrawing(times(this.size, 0.5));
    const factor = Math.min(size.x, size.y) / Math.min(this.size.x, this.size.y);
    this.size = size;
    this.scale *= factor;
    this.fittedScale *= factor;
    this.origin = minus(times(size, 0.5), times(middle, this.scale));
    this.onChange();
  }

  /** @param {Point} step In pixels. */
  pan(step) {
    this.origin = plus(this.origin, step);
    this.onChange();
  }

  /**
   * @param {number} factor
   * @param {Point} about The pixel that stays.
   */
  zoom(factor, about = times(this.size, 0.5)) {
    const held = this.toDrawing(about);
    const zoom = Math.min(Math.max(factor * this.scale / this.fittedScale, ZOOM.least), ZOOM.most);
    this.scale = zoom * this.fittedScale;
    this.origin = minus(about, times(held, this.scale));
    this.onChange();
  }

  /**
   * Pans to a place if it is out of sight.
   * @param {Point} place
   */
  reveal(place) {
    const { x, y } = this.toCanvas(place);
    if (x < 0 || y < 0 || x > this.size.x || y > this.size.y) {
      this.pan(minus(times(this.size, 0.5), { x, y }));
    }
  }
}
