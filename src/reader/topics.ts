// A *topic* is a name that a question for the terminal and its answer share.

/** A topic, and how its question and its answer go on after their ESC. */
const TOPICS: [topic: string, question: RegExp, answer: RegExp][] = [
  ["attributes", /^(\[0?c|Z)/, /^\[\?[\d;]*c/],
  ["position", /^\[6n/, /^\[\d+;\d+R/],
  ["theme", /^\[\?996n/, /^\[\?997;\d+n/],
  ["size", /^\[\?([\d;]+;)?2048[\d;]*h/, /^\[48;[\d;:]+t/],
  ["mode", /^\[[?\d]+\$p/, /^\[[?\d;]+\$y/],
  ["P", /^\[>0?q/, /^P/],
];
/** These also come unasked, while a mode is on. */
export const NOTICES: readonly string[] = ["theme", "size"];

/** Any other topic is named by a string's start, or by a sequence's final byte. */
export function topicOf(body: string, role: "question" | "answer"): string {
  const column = role === "question" ? 1 : 2;
  return TOPICS.find((row) => row[column].test(body))?.[0] ??
    /^(?:\](?:4;)?\d*|[P_])|(?<=^\[[ -?]*)[@-~]/.exec(body)?.[0] ?? "";
}
