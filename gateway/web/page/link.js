// The connection to the gateway. It comes back by itself, and a hidden tab has none.

import { openSocket, request } from "./api.js";

const RETRY_MS = [250, 500, 1000, 2000];
const SILENCE_MS = 6000; // the status comes at least once a second

export class Link {
  #on;
  #attempt = null;
  #events = null;
  #preview = null;
  #timer = 0;
  #failures = 0;

  /** `on` has `state(name)`, `status(status)`, `layout(text)` and `picture(buffer)`. */
  constructor(on) {
    this.#on = on;
    document.addEventListener("visibilitychange", () => this.connect());
  }

  async connect() {
    this.#close();
    if (document.hidden) return this.#on.state("connecting");
    const attempt = (this.#attempt = Symbol());
    // A refused WebSocket does not tell a page why, so a plain request goes first.
    const response = await request("api/status", { method: "HEAD" }).catch(() => null);
    if (attempt !== this.#attempt) return;
    if (response?.status === 401) this.#on.state("locked");
    else if (response?.ok) this.#open();
    else this.#retry();
  }

  /** Asks for the next picture of these strips. */
  ask(strips) {
    if (this.#preview?.readyState === WebSocket.OPEN)
      this.#preview.send(JSON.stringify({ strips }));
  }

  #open() {
    this.#events = openSocket("api/events");
    this.#preview = openSocket("dashboard/preview");
    this.#events.onclose = this.#preview.onclose = () => this.#retry();
    this.#events.onmessage = ({ data }) => {
      this.#expectNews();
      this.#on.status(JSON.parse(data).status);
    };
    this.#preview.onmessage = ({ data }) => {
      if (typeof data !== "string") return this.#on.picture(data);
      this.#failures = 0;
      this.#on.state("connected");
      this.#on.layout(data);
    };
    this.#expectNews();
  }

  #expectNews() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#retry(), SILENCE_MS);
  }

  #retry() {
    this.#close();
    this.#on.state("lost");
    this.#timer = setTimeout(() => this.connect(), RETRY_MS[this.#failures++] ?? RETRY_MS.at(-1));
  }

  #close() {
    clearTimeout(this.#timer);
    for (const socket of [this.#events, this.#preview].filter(Boolean)) {
      socket.onclose = socket.onmessage = null;
      socket.close();
    }
    this.#attempt = this.#events = this.#preview = null;
  }
}
