// The timeline: playing and scrubbing, and the keys as markers on it and as a list.

import { button, childrenOf, copyOf, element, find } from "./dom.js";

/** @typedef {import("./editor.js").Editor} Editor */
/** @typedef {import("./types.js").Key} Key */

/** The seconds from the last key to a new one, and the step in which a key is dragged. */
const NEXT_KEY = 0.5;
const SNAP = 0.05;

/** A marker that has moved by fewer pixels was clicked. */
const CLICK = 4;

/** @param {Editor} editor */
const keysOf = (editor) => editor.rig.clip ? editor.rig.clip.keys : [];

/**
 * @param {Editor} editor
 * @param {number} index
 * @param {Partial<Key> | null} changes With none, the key is deleted.
 */
function changeKey(editor, index, changes) {
  const keys = keysOf(editor).flatMap((key, i) =>
    i !== index ? [key] : changes ? [{ ...key, ...changes }] : []
  );
  editor.ask({ action: "set_keys", keys });
}

/**
 * It takes the named poses in turn, and then the first key's again, which closes the loop.
 * @param {Editor} editor
 */
function addKey(editor) {
  const keys = keysOf(editor).length
    ? keysOf(editor)
    : [{ time: 0, pose: editor.rig.poses[0].name }];
  const unused = editor.rig.poses.slice(1).find(({ name }) =>
    keys.every((key) => key.pose !== name)
  );
  const added = {
    time: keys[keys.length - 1].time + NEXT_KEY,
    pose: unused ? unused.name : keys[0].pose,
  };
  editor.ask({ action: "set_keys", keys: [...keys, added] });
}

/**
 * @param {Editor} editor
 * @param {Key[]} keys
 */
function showRows(editor, keys) {
  childrenOf(element("keys"), keys.length, () => copyOf("key-row")).forEach((row, i) => {
    const [time, pose] = [
      find("input", HTMLInputElement, row),
      find("select", HTMLSelectElement, row),
    ];
    time.value = String(Number(keys[i].time.toFixed(3)));
    pose.replaceChildren(
      ...editor.rig.poses.map(({ name }) => new Option(name, name, false, name === keys[i].pose)),
    );
    time.onchange = () =>
      time.reportValidity() && changeKey(editor, i, { time: time.valueAsNumber });
    pose.onchange = () => changeKey(editor, i, { pose: pose.value });
    find("button", HTMLButtonElement, row).onclick = () => changeKey(editor, i, null);
  });
}

/**
 * A click on a marker goes to its key, and a drag gives that another time.
 * @param {Editor} editor
 * @param {Key[]} keys
 * @param {number} speed
 */
function showMarkers(editor, keys, speed) {
  const { player } = editor;
  const [track, whole] = [element("markers"), player.film ? player.film.seconds * speed : 0];
  childrenOf(track, whole ? keys.length : 0, () => document.createElement("button")).forEach(
    (marker, i) => {
      const { time, pose } = keys[i];
      const place = (/** @type {number} */ at) =>
        marker.style.left = `${100 * Math.min(at / whole, 1)}%`;
      marker.textContent = pose;
      marker.title = `${pose} at ${Number(time.toFixed(3))} s`;
      place(time);
      marker.onclick = () => {
        player.play(false);
        player.goTo(time / speed);
      };
      marker.onpointerdown = (down) => {
        let dragged = time;
        marker.setPointerCapture(down.pointerId);
        marker.onpointermove = ({ clientX }) => {
          const moved = time + whole * (clientX - down.clientX) / track.clientWidth;
          const snapped = Number((SNAP * Math.round(Math.max(moved, 0) / SNAP)).toFixed(3));
          place(dragged = Math.abs(clientX - down.clientX) < CLICK ? time : snapped);
        };
        marker.onlostpointercapture = () => {
          marker.onpointermove = null;
          if (dragged !== time) changeKey(editor, i, { time: dragged });
        };
      };
    },
  );
}

/** @param {Editor} editor */
export function setUpTimeline(editor) {
  const { player } = editor;
  const [play, scrubber] = [button("play"), find("#scrubber", HTMLInputElement)];
  play.onclick = () => player.play(!player.isPlaying);
  scrubber.oninput = () => {
    const frame = scrubber.valueAsNumber;
    player.play(false);
    const { film } = player;
    if (film) player.goTo(Math.min(frame, film.frames - 1) * film.seconds / film.frames);
  };
  button("add-key").onclick = () => addKey(editor);
  player.onTime = () => {
    const { film, seconds, isPlaying } = player;
    const label = isPlaying && film ? "Pause" : "Play";
    scrubber.max = String(film ? film.frames : 1);
    scrubber.value = String(film ? Math.round(film.frames * seconds / film.seconds) : 0);
    element("clock").textContent = film
      ? `${seconds.toFixed(2)} / ${film.seconds.toFixed(2)} s`
      : "";
    if (play.getAttribute("aria-label") === label) return;
    play.setAttribute("aria-label", label);
    play.title = `${label} (K)`;
    find("use", SVGUseElement, play).setAttribute("href", `#i-${label.toLowerCase()}`);
  };

  /** @type {import("./types.js").Clip | null} The rows are left alone until that changes. */
  let shown = null;
  editor.listeners.push((change) => {
    if (change !== "state") return;
    const { clip } = editor.rig;
    const keys = clip && clip.plays === "keys" ? clip.keys : null;
    document.body.classList.toggle("has-film", Boolean(player.film));
    play.disabled = scrubber.disabled = !player.film;
    button("export").disabled = !player.stamp;
    element("keyed").hidden = !keys;
    player.onTime();
    if (!clip || editor.link.isChanging) return;
    if (shown !== clip || editor.error) showRows(editor, keys || []);
    showMarkers(editor, keys || [], clip.speed);
    shown = clip;
  });
}
