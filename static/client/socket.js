/** A WebSocket that reconnects, at intervals that double. */

/** @import { Frame } from "./protocol.js" */

const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 10_000;

export class Socket {
  /** @type {WebSocket | null} */
  #socket = null;
  #failures = 0;
  #timer = 0;
  #closed = new AbortController();

  /**
   * @param {URL} server
   * @param {{onOpen(): void, onFrame(frame: Frame): void, onLost(): void}} listener
   */
  constructor(server, listener) {
    this.url = new URL("ws", server).href.replace(/^http/, "ws");
    this.listener = listener;
    const { signal } = this.#closed;
    addEventListener("online", () => this.retryNow(), { signal });
    // Without a network a socket can look open for minutes.
    addEventListener("offline", () => this.#socket && this.drop(), { signal });
    this.retryNow();
  }

  /** @param {object} request */
  send(request) {
    this.#socket?.send(JSON.stringify(request));
  }

  /** Note that the connection works, so that the next loss starts from the shortest delay. */
  confirm() {
    this.#failures = 0;
  }

  retryNow() {
    if (this.#socket) return;
    clearTimeout(this.#timer);
    const socket = (this.#socket = new WebSocket(this.url, "pickwise.v1.json"));
    socket.onopen = () => this.listener.onOpen();
    socket.onmessage = (event) => this.listener.onFrame(JSON.parse(event.data));
    socket.onclose = () => this.drop();
  }

  /** Give this connection up and try another. The jitter spreads a crowd after a restart. */
  drop() {
    this.#release();
    const delay = Math.min(FIRST_DELAY_MS * 2 ** this.#failures++, LONGEST_DELAY_MS);
    this.#timer = setTimeout(() => this.retryNow(), delay * (0.5 + Math.random() / 2));
    this.listener.onLost();
  }

  close() {
    this.#closed.abort();
    clearTimeout(this.#timer);
    this.#release();
  }

  #release() {
    const socket = this.#socket;
    this.#socket = null;
    if (!socket) return;
    socket.onmessage = socket.onclose = null;
    socket.onopen = () => socket.close();
    if (socket.readyState === WebSocket.OPEN) socket.close();
  }
}
