// What the server says, as `views.py` and `session.py` write it. Places are in the drawing's root
// units, and angles are clockwise.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{x0: number, y0: number, x1: number, y1: number}} Box */
/** @typedef {{svg: string, window: Box}} Picture */

/**
 * A change to the element at a path of children, as `patches.py` describes.
 * @typedef {object} Patch
 * @property {number[]} at
 * @property {Record<string, string | null>} [attributes]
 * @property {[number, number, string]} [splice]
 */

/**
 * All that changes while a pin is dragged.
 * @typedef {object} Frame
 * @property {Patch[]} patches From the last frame to this one.
 * @property {Box} extent About the box of the figure.
 * @property {(Point & {degrees: number})[]} places One for each joint.
 * @property {string[]} notices
 */

/**
 * @typedef {object} Joint
 * @property {string} id
 * @property {string} label
 * @property {Point} rest
 * @property {boolean} is_root
 * @property {boolean} is_placed It stays where it is when the body moves.
 * @property {boolean} is_planted It keeps its direction too.
 */

/** @typedef {{name: string, role: string, joints: number[]}} Limb */

/**
 * @typedef {object} NamedPose
 * @property {string} name
 * @property {string} stamp It changes whenever the thumbnail would.
 * @property {boolean} is_current
 */

/** @typedef {{time: number, pose: string}} Key */

/**
 * @typedef {object} Clip
 * @property {string | null} plays A ready motion, "keys" or "capture", unless the rig has no clip.
 * @property {Key[]} keys In order of time.
 * @property {string} easing
 * @property {string | null} capture The name of its file.
 * @property {number} speed
 * @property {number} amount
 * @property {string | null} stamp It changes whenever the film would. With nothing to play, it is null.
 * @property {{plays: string, stamp: string | null}[]} cards All that this figure can play.
 */

/** @typedef {Picture & {seconds: number, frames: number, notices: string[]}} Film */

/**
 * @typedef {object} Rig
 * @property {Joint[]} joints
 * @property {[number, number][]} bones
 * @property {Limb[]} limbs
 * @property {boolean} has_bones Without them, pins bend the artwork softly.
 * @property {boolean} has_layers Whether its limbs can cover each other.
 * @property {string | null} facing
 * @property {NamedPose[]} poses The first is the rest pose.
 * @property {Clip | null} clip In Animate mode.
 * @property {{key: string, name: string}[]} pieces
 * @property {{piece: string, data: string}[]} tints From the bottom up, in Rig mode.
 * @property {string} cuts Path data.
 */

/**
 * @typedef {object} Scene
 * @property {Picture | null} backdrop
 * @property {Box} page
 * @property {string} figure The key of the one that is open.
 * @property {{key: string, name: string}[]} figures
 * @property {string | null} file_name There is none if the result goes back to Inkscape.
 */

/** @typedef {{mode: "pose" | "rig" | "animate", can_undo: boolean, can_redo: boolean}} Status */

/**
 * @typedef {object} Reply
 * @property {Frame} [frame]
 * @property {Rig} [rig]
 * @property {Scene} [scene]
 * @property {Status} [status]
 * @property {Picture} [thumbnail]
 * @property {Film} [film]
 * @property {{name: string, data: string, notices: string[]}} [file] Its data is in base 64.
 * @property {number} [progress] In percent. The reply itself is still to come.
 * @property {"done" | "cancel"} [ended]
 * @property {string} [error]
 */

/** @typedef {{action: string, is_trial?: boolean, [name: string]: unknown}} Request */

export {};
