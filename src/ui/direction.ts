import { type Language, scriptOf } from "../core/model/language.ts";

export type Direction = "ltr" | "rtl";

const RTL_SCRIPTS = ["Adlm", "Arab", "Hebr", "Mand", "Nkoo", "Rohg", "Samr", "Syrc", "Thaa"];
const RTL_LETTER = new RegExp(`[${RTL_SCRIPTS.map((name) => `\\p{sc=${name}}`).join("")}]`, "u");

const FIRST_STRONG_ISOLATE = "\u2068";
const POP_ISOLATE = "\u2069";
const ISOLATES = /[\u2066-\u2069]/g;

export function directionOf(language: Language): Direction {
  return RTL_SCRIPTS.includes(scriptOf(language) ?? "") ? "rtl" : "ltr";
}

/**
 * What `<bdi>` does, for plain text: an address or a name keeps its own order inside a sentence, and
 * leaves that of the sentence alone. Text that runs left to right throughout gets no marks.
 */
export function isolate(text: string, around: Direction): string {
  const isMixed = text !== "" && (around === "rtl" || RTL_LETTER.test(text));
  return isMixed ? FIRST_STRONG_ISOLATE + withoutIsolates(text) + POP_ISOLATE : text;
}

export function withoutIsolates(text: string): string {
  return text.replace(ISOLATES, "");
}
