import {
  close,
  closingOnError,
  pipe,
  read,
  write,
} from "../../ffi/descriptors.ts";
import { assertPosix, failure, TermiosError } from "../../ffi/errors.ts";
import { libc } from "../../ffi/libc.ts";
import { platform } from "../../ffi/platform.ts";
import { isReady } from "../../ffi/poll.ts";
import { inheritedEnvironment, reap, spawnApart } from "../../ffi/processes.ts";
import { ENUMS } from "../../ffi/rescue/code.ts";
import { aroundRawMode } from "../../ffi/runtime/mod.ts";

// Its input is a pipe that ends when the program does, its output carries the
// answers, and the terminal arrives as fd 2. File watchers signal a whole process
// tree, so it ignores every signal that it can. stty takes its own snapshots, less
// the bits that a BSD kernel changes by itself. The terminal is non-blocking, so
// a write fails while the shell is printing too. The last sleep keeps the settings
// of the shell's line editor from landing between our comparison and our restore.
const SCRIPT = `# ttykit-termios watchdog
trap '' HUP INT QUIT ABRT USR1 USR2 PIPE ALRM TERM TSTP TTIN TTOU XCPU XFSZ VTALRM PROF
exec 3<&2 2>/dev/null
cd /
look() {
  now=$(stty -g <&3) || return
  case $now in *lflag=*)
    rest=\${now#*lflag=}
    now=\${now%%lflag=*}$((0x\${rest%%:*} & ~${platform.kernelOwnedLflags})):\${rest#*:}
  esac
}
saved=$(stty -g <&3) || exit
state=released
echo
while read -r order sequence; do
  case $order in
    -) state=released;;
    +) state=holding;;
    =) off=$sequence;;
    *) state=$order off=$sequence
  esac
  if [ "$order" = holding ]; then look; ours=$now; echo; fi
done
[ "$state" = released ] && exit
for try in 1 2 3 4 5; do (printf "$off" >&3) && break; sleep 0.005; done
sleep ${ENUMS.SHELL_MILLISECONDS / 1000}
look
[ "$state" = changing ] || [ "$now" = "$ours" ] && stty "$saved" "$@" <&3
`;

/** `text` as a format for printf in which no byte has any other meaning. */
function inOctal(text: string): string {
  return Array.from(
    new TextEncoder().encode(text),
    (byte) => `\\${byte.toString(8).padStart(3, "0")}`,
  ).join("");
}

const ANSWER_MILLISECONDS = 10_000;

type State = "changing" | "holding" | "released";

/**
 * A process that outlives this one, however it dies, and then puts back the
 * settings that the terminal had when the watchdog started, as changed by some
 * arguments for stty.
 */
export class Watchdog {
  readonly #pid: number;
  /** Its input. The native routine writes "-" for released and "+" for holding. */
  readonly orders: number;
  readonly #answers: number;
  #answering = true;
  /** What it was last told. The state is unknown once the routine has had its say. */
  #state: State | undefined = "released";
  #off = "";
  readonly #isHolding: () => boolean;
  readonly #unwrap: () => void;

  /** `terminal` must be open for writing too. Errors name `shownFd`. */
  constructor(
    terminal: number,
    shownFd: number,
    sttyArguments: string[],
    isHolding: () => boolean,
  ) {
    this.#isHolding = isHolding;
    const action = "start the watchdog";
    assertPosix(action, "posix_spawn");
    const orders = pipe(action);
    const answers = closingOnError(
      [orders.reader, orders.writer],
      () => pipe(action),
    );
    this.orders = orders.writer;
    this.#answers = answers.reader;
    try {
      this.#pid = closingOnError([orders.writer, answers.reader], () => {
        const path = ["/bin", "/usr/bin", inheritedEnvironment().get("PATH")]
          .filter(Boolean).join(":");
        const command = {
          path: "/bin/sh",
          argv: ["sh", "-c", SCRIPT, "sh", ...sttyArguments],
          env: new Map([["PATH", path]]),
        };
        return spawnApart(
          command,
          [orders.reader, answers.writer, terminal],
          action,
        );
      });
    } finally {
      close(orders.reader);
      close(answers.writer);
    }
    this.#unwrap = aroundRawMode((change) => this.#allow(change));
    if (this.#answered()) return;
    this.stop();
    throw failure(action, {
      syscall: "posix_spawn",
      fd: shownFd,
      code: "ENOENT",
      reason: "sh could not run stty",
    });
  }

  #answered(): boolean {
    return this.#answering &&=
      isReady(this.#answers, false, ANSWER_MILLISECONDS) &&
      read(this.#answers, new Uint8Array(1)) === 1;
  }

  /**
   * Says how the terminal stands: `changing` is restored whatever it holds,
   * `holding` only if it still holds what it does now, and `released` never.
   * `off` is the control sequence that goes with restoring.
   */
  tell(state: State, off = ""): void {
    if (!this.#answering || state === this.#state && off === this.#off) return;
    const order = state === this.#state ? "=" : state;
    [this.#state, this.#off] = [state, off];
    try {
      write(
        this.orders,
        new TextEncoder().encode(`${order} ${inOctal(off)}\n`),
      );
      if (order === "holding") this.#answered();
    } catch (error) {
      // Someone killed the watchdog. That is no reason to fail a restore.
      if (!(error instanceof TermiosError)) throw error;
      this.#answering = false;
    }
  }

  /**
   * The settings of the runtime's raw mode are the program's too. After its death
   * nothing could tell them from those of a shell's line editor.
   */
  #allow(change: () => void): void {
    if (!this.#isHolding()) return change();
    this.tell("changing", this.#off);
    try {
      change();
    } finally {
      this.tell("holding", this.#off);
    }
  }

  /** Notes that the routine has had its say, so what was last told may be untrue. */
  forget(): void {
    this.#state = undefined;
  }

  stop(): void {
    this.#unwrap();
    if (reap(this.#pid) === "running") {
      libc().kill(this.#pid, platform.signals.SIGKILL);
      reap(this.#pid, { block: true });
    }
    close(this.orders);
    close(this.#answers);
  }
}
