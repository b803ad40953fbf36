// The editor's page. It shows what the server draws, and sends it what the user does.

import { Canvas } from "./canvas.js";
import { setUpControls } from "./controls.js";
import { Editor } from "./editor.js";
import { setUpExport } from "./exporting.js";
import { setUpGallery } from "./gallery.js";
import { Keys } from "./keys.js";
import { setUpMessages } from "./messages.js";
import { Pointers } from "./pointers.js";
import { setUpPoses } from "./poses.js";
import { setUpTimeline } from "./timeline.js";

const editor = new Editor();
setUpControls(editor);
setUpPoses(editor);
setUpGallery(editor);
setUpTimeline(editor);
setUpExport(editor);
setUpMessages(editor);
new Keys(new Pointers(new Canvas(editor)));
editor.changed("state");
