// Between attributes, Settings and text.

import { type Attributes, getChar } from "../../ffi/os/termios_struct.ts";
import { C, platform } from "../../ffi/os/platform.ts";
import { checkObject, show } from "../util/check.ts";
import { type Edit, type Field, fields } from "./fields.ts";
import type { Settings } from "./settings.ts";

function fieldNamed(name: string): Field {
  const field = fields().get(name);
  if (field) return field;
  const reason = field === null
    ? `${platform.os} does not have it`
    : "there is no such setting";
  throw new TypeError(`Cannot set ${show(name)}: ${reason}`);
}

/**
 * Checks all of `settings`, bar the keys in `except`, and gives the change that
 * they stand for on top of `preset`.
 */
export function toEdit(
  settings: Settings,
  preset?: Edit,
  except: readonly string[] = [],
): Edit {
  checkObject("settings", settings);
  // It has no keys of its own, and would pass for "change nothing".
  if ("cflag" in settings && "settings" in settings) {
    throw new TypeError(
      "Cannot use a Termios as settings: pass its settings()",
    );
  }
  const steps: { rank: number; edit: Edit }[] = [];
  for (const name in settings) {
    if (except.includes(name)) continue;
    const value = settings[name as keyof Settings];
    if (value === undefined && fields().has(name)) continue;
    const field = fieldNamed(name);
    steps.push({ rank: field.rank, edit: field.edit(value) });
  }
  if (preset && steps.length === 0) return preset;
  const { speed, ispeed, ospeed } = settings;
  if (
    [ispeed, ospeed].every((rate) =>
      rate !== undefined && rate !== (speed ?? rate)
    )
  ) {
    throw new RangeError(
      `Cannot use ${speed} as speed: ispeed ${ispeed} and ospeed ${ospeed} override it`,
    );
  }
  steps.sort((a, b) => a.rank - b.rank);
  return (attributes) => {
    preset?.(attributes);
    for (const { edit } of steps) edit(attributes);
  };
}

export function toSettings(attributes: Attributes): Settings {
  const settings: Record<string, unknown> = {};
  for (const [name, field] of fields()) {
    const value = field?.get(attributes);
    if (value !== undefined) settings[name] = value;
  }
  return settings;
}

/** Each setting on which the two differ, with its value in `wanted`. */
export function differences(
  wanted: Attributes,
  actual: Attributes,
): [string, unknown][] {
  const found = toSettings(actual);
  const different = Object.entries(toSettings(wanted))
    .filter(([name, value]) => value !== found[name as keyof Settings]);
  const bothSpeeds = different.some(([name]) => name === "speed");
  return different.filter(([name]) =>
    !(bothSpeeds && /^[io]speed$/.test(name))
  );
}

function word(name: string, { group }: Field, value: unknown): string {
  if (group === "speed") return `${name} ${value} baud;`;
  if (group === "cc") {
    const text = typeof value === "number" && !["min", "time"].includes(name)
      ? `0x${value.toString(16)}`
      : value ?? "<undef>";
    return `${name} = ${text};`;
  }
  if (typeof value === "boolean") return value ? name : `-${name}`;
  return name.replace(/dly$|ize$/, "") + value;
}

/** The BSDs' stty lacks words for some flags, but takes any in its -g format. */
function bsdArguments(wanted: Attributes): string[] {
  const flags = (["iflag", "oflag", "cflag", "lflag"] as const)
    .map((word) => `${word}=${wanted[word].toString(16)}`);
  const characters = Object.entries(C)
    .filter(([name]) => /^V(?!T\d|TDLY|TIME|MIN)/.test(name))
    .map(([name, index]) =>
      `${name.slice(1).toLowerCase()}=${getChar(wanted, index).toString(16)}`
    );
  const speeds = [`ispeed=${wanted.ispeed}`, `ospeed=${wanted.ospeed}`];
  return [
    ["gfmt1", ...flags, ...characters, ...speeds].join(":"),
    // Versions differ on the base of these two in that format.
    ...["min", String(getChar(wanted, C.VMIN))],
    ...["time", String(getChar(wanted, C.VTIME))],
  ];
}

/** What to tell stty in order to get from `actual` to `wanted`. */
export function sttyArguments(
  wanted: Attributes,
  actual: Attributes,
): string[] {
  if (platform.os !== "linux") return bsdArguments(wanted);
  return differences(wanted, actual).flatMap(([name, value]) => {
    const field = fieldNamed(name);
    if (name === "speed") return [String(value)];
    const takesValue = field.group === "cc" || field.group === "speed";
    return takesValue
      ? [name, String(value ?? "undef")]
      : [word(name, field, value)];
  });
}

const LINE_WIDTH = 80;

/** The attributes in the manner of `stty -a`. */
export function format(attributes: Attributes): string {
  const lines: string[] = [];
  const sameSpeeds = attributes.ispeed === attributes.ospeed;
  for (const group of ["speed", "cc", "cflag", "iflag", "oflag", "lflag"]) {
    let line = "";
    for (const [name, field] of fields()) {
      const value = field?.get(attributes);
      if (field?.group !== group || value === undefined) continue;
      if (group === "speed" && sameSpeeds && name !== "speed") continue;
      const text = word(name, field, value);
      if (line.length + text.length >= LINE_WIDTH) {
        lines.push(line);
        line = "";
      }
      line += line ? ` ${text}` : text;
    }
    lines.push(line);
  }
  return lines.join("\n");
}
