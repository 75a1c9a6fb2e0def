// The backend of the kinds "runtime" and "stream".

import { screenSwitches } from "../ansi/screen_options.ts";
import type { Layer } from "../sources/pushed/layers.ts";
import { PushedSource, type Traits } from "../sources/pushed/source.ts";
import type { PushedTerminal } from "../sources/pushed/terminal.ts";
import { checkChoice } from "../util/check.ts";
import { codedError } from "../util/coded_error.ts";
import { GUARDS } from "../util/guard_option.ts";
import { type Handle, handleFor } from "../util/handle.ts";
import type { Backend, BackendMode } from "./backend.ts";

function enter(terminal: PushedTerminal, layer: Layer): BackendMode {
  terminal.add(layer);
  return {
    get ownsTerminal(): boolean {
      return terminal.accessOf(layer) === "ours";
    },
    write: (bytes) => terminal.write(bytes),
    pause(): Handle {
      const pause: Layer = { kind: "pause", switches: [], guard: "none" };
      if (terminal.accessOf(layer) !== "lost") terminal.add(pause);
      return handleFor(() => terminal.remove(pause));
    },
    restore: () => terminal.remove(layer),
  };
}

export function pushedBackend(
  kind: "runtime" | "stream",
  terminal: PushedTerminal,
  traits: Traits,
): Backend {
  return {
    kind,
    sourceFor: (scope) => new PushedSource(terminal, scope, traits),
    enter(mode, options): BackendMode {
      const { guard = "hooks" } = options;
      return enter(terminal, {
        kind: mode,
        guard: checkChoice("guard", guard, GUARDS),
        switches: screenSwitches(options),
      });
    },
    write: (bytes) => terminal.write(bytes),
    windowSize() {
      const size = terminal.knownSize = terminal.size();
      if (size) return { ...size };
      throw codedError(
        "get the window size",
        "EIO",
        "the terminal has hung up",
      );
    },
    onResize: (listener) => terminal.onResize(listener),
  };
}
