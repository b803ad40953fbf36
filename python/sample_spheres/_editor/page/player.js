// Playing the clip. What plays is the very SVG that an export would write for the figure alone.

import { Artwork } from "./artwork.js";

export class Player {
  constructor() {
    this.artwork = new Artwork("film", "The animation");
    /** @type {import("./types.js").Film | null} */
    this.film = null;
    /** @type {string | null} That of the film which was last asked for. */
    this.stamp = null;
    this.seconds = 0;
    this.isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    /** It is called whenever the time has changed. */
    this.onTime = () => {};
    /** The request for the next frame of the screen. */
    this.ticking = 0;
  }

  /** @param {import("./types.js").Film} film */
  async show(film) {
    const { x0, y0, x1, y1 } = film.window;
    const xml = `<svg xmlns="http://www.w3.org/2000/svg">${film.svg}</svg>`;
    const attributes = { x: `${x0}`, y: `${y0}`, width: `${x1 - x0}`, height: `${y1 - y0}` };
    await this.artwork.change([{ at: [], splice: [0, 1, xml] }, { at: [0], attributes }]);
    this.film = film;
    this.play(this.isPlaying);
  }

  stop() {
    cancelAnimationFrame(this.ticking);
    this.film = null;
  }

  /** @param {number} seconds */
  goTo(seconds) {
    const { film, artwork } = this;
    if (!film || !artwork.root) return;
    this.seconds = seconds % film.seconds;
    // Browsers differ in whether an `svg` within another keeps a time of its own.
    for (const one of /** @type {SVGSVGElement[]} */ ([artwork.root, artwork.root.children[0]])) {
      one.pauseAnimations();
      one.setCurrentTime(this.seconds);
    }
    this.onTime();
  }

  /** @param {boolean} isPlaying */
  play(isPlaying) {
    const start = performance.now() - 1000 * this.seconds;
    const tick = () => {
      this.goTo((performance.now() - start) / 1000);
      this.ticking = requestAnimationFrame(tick);
    };
    cancelAnimationFrame(this.ticking);
    this.isPlaying = isPlaying;
    if (isPlaying && this.film) tick();
    else this.goTo(this.seconds);
  }
}
