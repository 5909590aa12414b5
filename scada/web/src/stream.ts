import type { Description, Stamp, Update } from "./protocol";
import { type Reading, View } from "./view";
import { words } from "./words";

const STALE_AFTER_MS = 1500;
const GIVE_UP_AFTER_MS = 4000;
const RETRY_MS = 500;
const CHECK_MS = 100;
/** How far the two clocks may drift apart for each update without it counting as delay. */
const DRIFT_MS = 0.25;

/** Follows one plant over a WebSocket, notices silence and delay, and reconnects by itself. */
export class Stream {
  view: View | null = null;
  /** Of the newest update. A command carries it, and scada refuses the command if it is old. */
  stamp: Stamp | null = null;

  private socket: WebSocket | null = null;
  private description: Description | null = null;
  private readings = new Map<string, Reading>();
  /** This page's clock minus scada's, as seen on the quickest update. */
  private clockOffsetMs = Infinity;
  /** When the newest update left scada, on this page's clock. */
  private freshAtMs = 0;
  private retryAtMs = 0;
  private readonly timer = setInterval(() => this.check(), CHECK_MS);

  constructor(
    private readonly plant: string,
    private readonly onChange: () => void,
    private readonly onDrop?: () => void,
  ) {
    this.connect();
  }

  /** Worked out when asked, because the timers of a busy or hidden page run late. */
  get blocked(): string {
    return this.view && this.stamp && !this.isLate(STALE_AFTER_MS) ? this.view.blocked : words.offline;
  }

  get live(): boolean {
    return this.blocked !== words.offline && !this.view?.stale;
  }

  close(): void {
    clearInterval(this.timer);
    this.disconnect();
  }

  private isLate(limitMs: number): boolean {
    return performance.now() - this.freshAtMs > limitMs;
  }

  private connect(): void {
    const url = new URL(`/api/plants/${encodeURIComponent(this.plant)}/live`, location.href);
    url.protocol = url.protocol.replace("http", "ws");
    this.clockOffsetMs = Infinity;
    this.freshAtMs = performance.now();
    this.socket = new WebSocket(url);
    this.socket.onmessage = (event) => this.receive(JSON.parse(event.data));
    this.socket.onclose = () => this.drop();
  }

  private disconnect(): void {
    if (this.socket) {
      this.socket.onmessage = this.socket.onclose = null;
      this.socket.close();
    }
    this.socket = this.stamp = null;
  }

  private drop(): void {
    this.disconnect();
    this.retryAtMs = performance.now() + RETRY_MS;
    this.markOffline();
    this.onDrop?.();
  }

  private check(): void {
    if (!this.socket) {
      if (performance.now() >= this.retryAtMs) this.connect();
    } else if (this.isLate(GIVE_UP_AFTER_MS)) {
      this.drop();
    } else if (this.isLate(STALE_AFTER_MS)) {
      this.markOffline();
    }
  }

  private receive(message: Description | Update): void {
    if (message.type === "description") {
      this.description = message;
      this.readings = new Map();
      return;
    }
    for (const [name, value] of Object.entries(message.values)) {
      this.readings.set(name, { good: value !== null, last: value ?? this.readings.get(name)?.last ?? null });
    }
    const sentAtMs = message.stamp.at_ms;
    this.clockOffsetMs = Math.min(this.clockOffsetMs + DRIFT_MS, performance.now() - sentAtMs);
    this.freshAtMs = sentAtMs + this.clockOffsetMs;
    this.stamp = message.stamp;
    if (this.isLate(STALE_AFTER_MS)) this.markOffline();
    else this.publish(message.stale, message.blocked);
  }

  private markOffline(): void {
    if (this.view && this.view.blocked !== words.offline) this.publish(true, words.offline);
  }

  private publish(stale: boolean, blocked: string): void {
    if (!this.description) return;
    this.view = new View(this.description, this.readings, stale, blocked);
    this.onChange();
  }
}
