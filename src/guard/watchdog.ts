import {
  close,
  closingOnError,
  pipe,
  read,
  write,
} from "../../ffi/libc/descriptors.ts";
import { assertPosix, failure, TermiosError } from "../../ffi/libc/errors.ts";
import { libc } from "../../ffi/libc/libc.ts";
import { platform } from "../../ffi/os/platform.ts";
import { isReady } from "../../ffi/libc/poll.ts";
import { helperCommand, reap, spawnApart } from "../../ffi/libc/processes.ts";
import { ENUMS } from "../../ffi/native/code.ts";
import { aroundRawMode } from "../../ffi/runtime/mod.ts";

// The watchdog's script. Its input is a pipe of orders that ends when the program does,
// its output carries the answers, and the terminal arrives as fd 2.
// - It ignores every signal that it can, since file watchers signal a whole process tree.
// - `look` reads the settings, less the bits that a BSD kernel changes by itself.
// - It repeats its write, which fails on the non-blocking terminal while the shell prints.
// - It sleeps before it compares, so that a shell sets up its line editor before that,
//   and not between the comparison and the restore.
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
  /** Its input. The native guard writes "-" for released and "+" for holding. */
  readonly orders: number;
  readonly #answers: number;
  #answering = true;
  /** What it was last told, or `undefined` once the native guard has written to it too. */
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
        return spawnApart(
          helperCommand(SCRIPT, sttyArguments),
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
   * Tells the watchdog of a `change` by the runtime's own raw mode. After the program's
   * death it could not tell those settings from a shell's, and would leave them.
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

  /** Call it when the native guard has released or retaken, and so has told the watchdog itself. */
  forgetState(): void {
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
