"""The live editor: a page in the user's browser, and the server behind it.

`document` opens the figure as a `stage`, and poses the original when the user is done. `server` and
`websocket` only pass messages: the main thread does the work in `running`. There a `session` takes
each request to `posing`, `rigging`, `pieces` or `animating`. A step of a drag is a trial, which is
drawn and not kept. `views` and `patches` give the page the differences from the last frame.

In `page`, editor.js holds the state and link.js the queue of requests, of which one is out at a
time. pointers.js and keys.js make gestures, and the other modules each show a part of the state.
"""
