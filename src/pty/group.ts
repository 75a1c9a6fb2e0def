import { errno, libc } from "../../ffi/libc/libc.ts";
import { platform } from "../../ffi/os/platform.ts";
import { resolvesWithin, sleep } from "../../ffi/libc/poll.ts";
import { now } from "../../ffi/runtime/mod.ts";
import { INT_MAX } from "../util/check.ts";

/** How long a group has to die. */
const DYING_MILLISECONDS = 200;
const CHECK_MILLISECONDS = 10;

/** The process group that a child leads. Its id is another's once it is empty. */
export class Group {
  readonly #id: number;
  #isLeaderGone = false;
  #isGone = false;

  constructor(leader: number) {
    this.#id = leader;
  }

  /** Call it as soon as the leader has been reaped. */
  noteLeaderGone(): void {
    this.#isLeaderGone = true;
    this.#exists();
  }

  #exists(): boolean {
    if (!this.#isLeaderGone) return true;
    const c = libc();
    // A process with the leader's id shows that the number has been given out again.
    this.#isGone ||= c.kill(-this.#id, 0) < 0 || c.kill(this.#id, 0) === 0;
    return !this.#isGone;
  }

  async #outlasts(
    milliseconds: number,
    leaderEnd: Promise<void>,
  ): Promise<boolean> {
    const deadline = now() + milliseconds;
    await resolvesWithin(leaderEnd, milliseconds);
    while (
      this.#isLeaderGone && this.#exists() && now() < deadline
    ) {
      await sleep(CHECK_MILLISECONDS);
    }
    return this.#exists();
  }

  /** Waits for the group to end, and kills whatever is left of it after `killAfter` ms. */
  async end(leaderEnd: Promise<void>, killAfter: number): Promise<void> {
    if (killAfter > INT_MAX) return await leaderEnd;
    if (!await this.#outlasts(killAfter, leaderEnd)) return;
    const c = libc();
    c.kill(-this.#id, platform.signals.SIGKILL);
    // A leader that has become another user's, as under sudo, cannot be killed, and may never end.
    const isOutOfReach = !this.#isLeaderGone && c.kill(this.#id, 0) < 0 &&
      errno() === platform.errno.EPERM;
    if (!isOutOfReach) await leaderEnd;
    await this.#outlasts(DYING_MILLISECONDS, leaderEnd);
  }
}
