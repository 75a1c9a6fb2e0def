// Portable code imports the runtime adapter only from here. The npm builds swap in shims/mod.ts for this file.

export type * from "./contract.ts";
export * from "./exit_hooks.ts";
export * from "./foreign.ts";
export * from "./signal_hooks.ts";
export * from "./streams.ts";
export * from "./own_terminal.ts";
