// The connection to the server. One request is out at a time, and the others wait their turn.

/** @typedef {import("./types.js").Request} Request */
/** @typedef {import("./types.js").Reply} Reply */
/** @typedef {"open" | "lost" | "replaced"} State */

/** The server closes the socket with this code when another page has taken over. */
const REPLACED = 4000;

/** Milliseconds between tries to connect again. */
const RETRY = 1000;

/** The requests that only ask for something to look at, the most urgent first. */
const PICTURES = ["film", "thumbnail", "card"];

export class Link {
  /**
   * @param {(reply: Reply, request: Request) => Promise<void>} onReply
   * @param {(state: State) => void} onState
   * @param {(percent: number) => void} onProgress
   */
  constructor(onReply, onState, onProgress) {
    this.onProgress = onProgress;
    this.onReply = onReply;
    this.onState = onState;
    /** @type {Request[]} */
    this.waiting = [];
    /** @type {Request | null} */
    this.out = null;
    /** Each reply is shown after the one before it. */
    this.showing = Promise.resolve();
    this.hasEnded = false;
    this.socket = this.connect();

    document.addEventListener("visibilitychange", () => this.tell(document.visibilityState));
    const leave = () => {
      // A drop may still be waiting behind a slow frame.
      for (const one of this.waiting.splice(0)) if (!isPassing(one)) this.send(one);
      this.tell("leaving");
    };
    // Firefox may have closed the socket by the second of these, and a phone skips the first.
    addEventListener("beforeunload", leave);
    addEventListener("pagehide", leave);
    // A browser does not freeze a background tab that holds a lock.
    if (navigator.locks) navigator.locks.request(location.href, () => new Promise(() => {}));
  }

  connect() {
    const socket = new WebSocket(
      `ws://${location.host}${location.pathname.replace(/[^/]*$/, "socket")}`,
    );
    let wasOpen = false;
    socket.onopen = () => {
      wasOpen = true;
      this.onState("open");
      this.tell(document.visibilityState);
      this.waiting.unshift({ action: "open" });
      this.next();
    };
    socket.onmessage = (event) => this.receive(JSON.parse(event.data));
    socket.onclose = (event) => {
      this.out = null;
      if (this.hasEnded) return;
      if (event.code === REPLACED) {
        this.onState("replaced");
      } else if (wasOpen) {
        this.socket = this.connect(); // At once, since a background tab's timers are slowed.
      } else {
        this.onState("lost");
        setTimeout(() => this.socket = this.connect(), RETRY);
      }
    };
    return socket;
  }

  /** @param {Request} request */
  send(request) {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(request));
  }

  /**
   * Says something that gets no reply.
   * @param {string} action
   */
  tell(action) {
    this.send({ action });
  }

  /**
   * A step of a drag, or a film, that has not gone out yet is stale by now, and is dropped. Pictures
   * go last, and of those the film first.
   * @param {Request} request
   */
  ask(request) {
    const isStale = (/** @type {Request} */ one) =>
      one.is_trial
        ? !PICTURES.includes(request.action)
        : one.action === "film" && request.action === "film";
    const rank = (/** @type {Request} */ one) => PICTURES.indexOf(one.action);
    this.waiting = [...this.waiting.filter((one) => !isStale(one)), request];
    this.waiting.sort((a, b) => rank(a) - rank(b));
    this.next();
  }

  next() {
    if (this.out || this.socket.readyState !== WebSocket.OPEN) return;
    this.out = this.waiting.shift() || null;
    if (this.out) this.send(this.out);
  }

  /**
   * The server works on the next request while this reply is shown, but gets no further ahead.
   * @param {Reply} reply
   */
  receive(reply) {
    const request = this.out;
    if (!request) return;
    if (reply.progress !== undefined) return this.onProgress(reply.progress);
    this.hasEnded = Boolean(reply.ended);
    this.showing = this.showing.then(() => {
      if (this.out === request) this.out = null;
      this.next();
      return this.onReply(reply, request);
    }).catch(reportError);
  }

  /** Whether a change is still to be made, or to be answered. */
  get isChanging() {
    return [this.out, ...this.waiting].some((one) => one && !isPassing(one));
  }
}

/**
 * Whether a request changes nothing that lasts.
 * @param {Request} request
 */
function isPassing(request) {
  return Boolean(request.is_trial) || PICTURES.includes(request.action);
}
