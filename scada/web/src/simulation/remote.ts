import type { Commands } from "../commands";
import { request } from "../http";
import type { Outcome } from "../protocol";
import type { Stream } from "../stream";
import { words } from "../words";
import type { SimulationState } from "./messages";

const REFRESH_MS = 300;
const STALE_AFTER_MS = 1500;
const RENEW_MS = 150;
const ANSWER_MS = 6000;

type Verb = "select" | "set_switch" | "do_job" | "set_number" | "inject_fault" | "clear_fault";

/** Follows the simulator and works it. A request goes at once or never, and no bad value bars it. */
export class Remote {
  state: SimulationState | null = null;
  /** The state is the last that was known. */
  stale = false;
  private closed = false;
  private asked = 0;
  private shown = 0;
  private staleTimer: number | undefined;
  private readonly presses = new Map<string, object>();
  private readonly path: string;

  constructor(
    plant: string,
    private readonly stream: Stream,
    private readonly commands: Commands,
    private readonly onChange: () => void,
  ) {
    this.path = `/api/plants/${encodeURIComponent(plant)}/simulation`;
  }

  async follow(): Promise<void> {
    while (!this.closed) {
      await this.refresh();
      await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    }
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.staleTimer);
    this.releaseAll();
  }

  /** Tells whether it was done. */
  async ask(label: string, verb: Verb, body: object): Promise<boolean> {
    this.commands.dismiss();
    const { accepted, reason } = await this.send(verb, body);
    if (accepted) await this.refresh();
    else this.commands.refuse(label, reason);
    return accepted;
  }

  /** Keeps buttons down until `release` or the first refusal. Without renewals they come up by themselves. */
  async press(label: string, tags: string[]): Promise<void> {
    const [key, press] = [tags.join(), {}];
    if (this.presses.has(key)) return;
    this.presses.set(key, press);
    this.commands.dismiss();
    for (let verb = "press"; this.presses.get(key) === press; verb = "renew") {
      const nextTurn = new Promise((resolve) => setTimeout(resolve, RENEW_MS));
      const { accepted, reason } = await this.send(verb, { tags });
      if (!accepted && this.presses.get(key) === press) {
        this.presses.delete(key);
        this.commands.refuse(label, reason);
      }
      if (verb === "press") void this.refresh();
      // The release may have overtaken this request on its way.
      if (!this.presses.has(key)) return void this.send("release", { tags });
      await nextTurn;
    }
  }

  release(tags: string[]): void {
    if (this.presses.delete(tags.join())) void this.send("release", { tags });
  }

  releaseAll(): void {
    for (const key of [...this.presses.keys()]) this.release(key.split(","));
  }

  private async refresh(): Promise<void> {
    const turn = ++this.asked;
    const answer = await request<SimulationState>("GET", this.path, undefined, ANSWER_MS);
    if (this.closed || !answer.ok || turn < this.shown) return;
    [this.state, this.stale, this.shown] = [answer.body, false, turn];
    clearTimeout(this.staleTimer);
    this.staleTimer = setTimeout(() => {
      this.stale = true;
      this.onChange();
    }, STALE_AFTER_MS);
    this.onChange();
  }

  private async send(verb: string, body: object): Promise<Outcome> {
    // The stamp is what makes a request expire in a stalled network.
    const { stamp } = this.stream;
    if (!stamp && verb !== "release") return { accepted: false, reason: words.offline };
    const answer = await request<Outcome>("POST", `${this.path}/${verb}`, { ...body, stamp }, ANSWER_MS);
    return answer.ok ? answer.body : { accepted: false, reason: answer.reason || words.noAnswer };
  }
}
