/**
 * What restores the terminal if the program ends or stops while a mode or a reader is still on.
 *
 * - `"hooks"`: the process itself restores the terminal at an exit, a crash, a fatal signal or a
 *   stop such as Ctrl-Z. The program's exit status does not change. This guard does not cover
 *   SIGKILL, SIGSEGV or SIGBUS.
 * - `"watchdog"`: the same, plus a small `sh` process that restores the terminal after your process
 *   has died. This also covers SIGKILL and segmentation faults. Each change of mode waits for one
 *   run of `stty`, so enter such a mode around a loop and not inside it. The watchdog needs
 *   `/bin/sh` and `stty`, and is not available on Windows.
 * - `"none"`: nothing restores the terminal. Your program must end the mode itself.
 *
 * If several guards are requested for one terminal, the strongest applies.
 */
export type Guard = "hooks" | "watchdog" | "none";

export const GUARDS: readonly Guard[] = ["hooks", "watchdog", "none"];
