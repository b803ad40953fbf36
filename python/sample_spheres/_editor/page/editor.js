// The state of the page: what the server last said, and what the user has chosen.

import { Artwork } from "./artwork.js";
import { Camera } from "./camera.js";
import { download, imageOf } from "./dom.js";
import { Link } from "./link.js";
import { Player } from "./player.js";

/** @typedef {import("./types.js").Point} Point */
/** @typedef {import("./types.js").Picture} Picture */
/** @typedef {import("./types.js").Request} Request */
/** @typedef {import("./types.js").Reply} Reply */
/** @typedef {{image: HTMLImageElement, window: import("./types.js").Box}} Shown */

/**
 * In Rig mode, the pin that is being dragged. It stays there until its drop is answered.
 * @typedef {{id: string, place: Point, isDropped: boolean}} Held
 */

/**
 * What has changed. "frame" is anything on the canvas, and "state" anything else as well.
 * @typedef {"frame" | "state" | "thumbnail"} Change
 */

/** @param {Picture} picture */
async function shown(picture) {
  return { image: await imageOf(picture), window: picture.window };
}

export class Editor {
  constructor() {
    /** @type {import("./types.js").Scene | null} */
    this.scene = null;
    /** @type {import("./types.js").Rig} */
    this.rig = {
      joints: [],
      bones: [],
      limbs: [],
      poses: [],
      clip: null,
      pieces: [],
      tints: [],
      has_bones: true,
      has_layers: false,
      facing: null,
      cuts: "",
    };
    /** @type {import("./types.js").Frame | null} */
    this.frame = null;
    /** @type {import("./types.js").Status} */
    this.status = { mode: "pose", can_undo: false, can_redo: false };
    this.artwork = new Artwork("artwork", "The figure");
    this.player = new Player();
    /** @type {Shown | null} */
    this.backdrop = null;
    /** @type {Map<string, HTMLImageElement | null>} By stamp. One that is null was asked for. */
    this.thumbnails = new Map();

    /** @type {string | null} The id of the chosen joint. */
    this.chosen = null;
    /** The tool of Rig mode, and what it makes. */
    this.options = { tool: "move", role: "arm", piece: "trunk" };
    /** @type {Held | null} */
    this.held = null;
    /** @type {Point[]} The limb or the loop that is being drawn. */
    this.stroke = [];
    this.error = "";
    /** What an export is doing, or has done. */
    this.news = "";
    /** @type {import("./link.js").State | "done" | "cancel"} */
    this.connection = "open";

    /** @type {((change: Change) => void)[]} */
    this.listeners = [];
    this.camera = new Camera(() => this.changed("frame"));
    this.link = new Link((reply, request) => this.take(reply, request), (state) => {
      this.connection = state;
      this.thumbnails.clear();
      this.player.stamp = null;
      this.changed("state");
    }, (percent) => {
      this.news = `Exporting… ${percent}%`;
      this.changed("state");
    });
  }

  /** @param {Change} change */
  changed(change) {
    for (const listener of this.listeners) listener(change);
  }

  get tool() {
    return this.status.mode === "rig" ? this.options.tool : "move";
  }

  /** The place of the chosen joint in the list, or -1. */
  get chosenIndex() {
    return this.rig.joints.findIndex((joint) => joint.id === this.chosen);
  }

  get chosenLimb() {
    const index = this.chosenIndex;
    return this.rig.limbs.find((limb) => limb.joints.includes(index));
  }

  /**
   * Where the pin of a joint is shown.
   * @param {number} index
   * @returns {Point}
   */
  placeOf(index) {
    const { id, rest } = this.rig.joints[index];
    if (this.held && this.held.id === id) return this.held.place;
    return this.frame ? this.frame.places[index] : rest;
  }

  /** @param {string | null} id */
  choose(id) {
    if (id === this.chosen) return;
    this.chosen = id;
    this.error = "";
    this.changed("state");
  }

  /** @param {Held | null} held */
  hold(held) {
    this.held = held;
    this.changed("frame");
  }

  /** @param {Partial<Editor["options"]>} options */
  use(options) {
    Object.assign(this.options, options);
    this.stroke = [];
    this.error = "";
    this.changed("state");
  }

  /** @param {Request} request */
  ask(request) {
    this.link.ask(request);
    if (!request.is_trial) {
      this.error = this.news = "";
      this.changed("state");
    }
  }

  /**
   * The same for the chosen joint, if there is one.
   * @param {Request} request
   */
  askOfChosen(request) {
    if (this.chosen) this.ask({ ...request, joint: this.chosen });
  }

  fit() {
    const box = this.player.film ? this.player.film.window : this.frame && this.frame.extent;
    if (box) this.camera.fit(box);
  }

  /** @param {string} error */
  refuse(error) {
    this.error = error;
    this.changed("state");
  }

  /** Asks for the film of the clip, if that has changed. */
  renewFilm() {
    const stamp = this.rig.clip && this.rig.clip.stamp;
    if (!stamp) this.player.stop();
    else if (stamp !== this.player.stamp) this.link.ask({ action: "film", stamp });
    this.player.stamp = stamp;
  }

  /**
   * The requests for the thumbnails that are in sight.
   * @returns {(Request & {stamp: string})[]}
   */
  get wanted() {
    const { clip, poses } = this.rig;
    if (clip) {
      return clip.cards.flatMap(({ plays, stamp }) =>
        stamp ? [{ action: "card", plays, stamp }] : []
      );
    }
    const all = poses.map(({ name, stamp }) => ({ action: "thumbnail", name, stamp }));
    return this.status.mode === "pose" ? all : [];
  }

  /** Asks for the thumbnails that are in sight and missing, and drops those of no more use. */
  renewThumbnails() {
    const { thumbnails, wanted } = this;
    const useful = new Set([...wanted, ...this.rig.poses].map((one) => one.stamp));
    for (const stamp of thumbnails.keys()) if (!useful.has(stamp)) thumbnails.delete(stamp);
    for (const request of wanted.filter((one) => !thumbnails.has(one.stamp))) {
      thumbnails.set(request.stamp, null);
      this.link.ask(request);
    }
  }

  /**
   * @param {Reply} reply
   * @param {Request} request
   */
  async takeThumbnail(reply, request) {
    const [stamp, picture] = [String(request.stamp), reply.thumbnail || reply.film];
    // An action may have gone ahead of the request, and changed what the name stands for.
    if (picture && this.wanted.some((one) => one.stamp === stamp)) {
      this.thumbnails.set(stamp, await imageOf(picture));
      this.changed("thumbnail");
    } else {
      this.thumbnails.delete(stamp);
    }
  }

  /**
   * @param {Reply} reply
   * @param {Request} request
   */
  async takeFilm({ film, error }, request) {
    if (request.stamp !== this.player.stamp) return;
    if (film) {
      const last = this.player.film;
      await this.player.show(film);
      // A user who has zoomed in on the last film keeps that view.
      if (!this.camera.shows(film.window) && (!last || this.camera.shows(last.window))) this.fit();
    } else {
      this.player.stop();
    }
    this.refuse(error || this.error);
  }

  /**
   * The pins move only once the picture is ready, so that the two are always of one pose.
   * @param {Reply} reply
   * @param {Request} request
   */
  async take(reply, request) {
    if (["thumbnail", "card"].includes(request.action)) return this.takeThumbnail(reply, request);
    if (request.action === "film") return this.takeFilm(reply, request);
    const { frame, rig, scene, status, file, ended } = reply;
    const error = reply.error || (file && file.notices.join("; and "));
    if (file) download(file.name, file.data);
    if (request.action === "export") this.news = file ? `Your browser has saved ${file.name}.` : "";
    const backdrop = scene && scene.backdrop ? await shown(scene.backdrop) : null;
    if (frame) await this.artwork.change(frame.patches);
    const isOtherFigure = scene && (!this.scene || scene.figure !== this.scene.figure);
    if (scene) Object.assign(this, { scene, backdrop });
    this.frame = frame || this.frame;
    if (request.is_trial) return this.changed("frame");

    if (rig && status) {
      const isNew = (/** @type {{id: string}} */ joint) =>
        this.rig.joints.every((old) => old.id !== joint.id);
      const added = request.action.startsWith("add_") ? rig.joints.find(isNew) : null;
      Object.assign(this, { rig, status });
      this.chosen = added ? added.id : this.chosenIndex < 0 || rig.clip ? null : this.chosen;
      this.renewFilm();
      this.renewThumbnails();
    }
    if (this.held && this.held.isDropped && !this.link.isChanging) this.held = null;
    this.connection = ended || this.connection;
    // The last frame may be of a drag whose drop was refused.
    if (error && ["drag", "turn"].includes(request.action)) this.link.ask({ action: "show" });
    this.error = error || this.error;
    if (isOtherFigure) this.fit();
    this.changed("state");
  }
}
