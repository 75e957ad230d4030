import { IntlMessageFormat } from "intl-messageformat";
import type { Language } from "../core/model/language.ts";

// A message is plain text with `{name}` in it, where no other character means anything. Only one that
// asks for a plural, a number or a choice is ICU, so the messages of older themes keep their meaning.

export type MessageValues = Record<string, string | number>;

export type Format = (values: MessageValues) => string;

export interface Placeholder {
  name: string;
  kind: "text" | "number" | "date";
  /** Of a plural, such as `one` or `=0`. */
  forms?: string[];
}

type Elements = ReturnType<IntlMessageFormat["getAst"]>;

const PLAIN_PLACEHOLDER = /\{(\w+)\}/g;
// The second half takes a misspelt `plural` for ICU too, so that it is reported.
const ICU_PLACEHOLDER = /\{\s*\w+\s*,\s*(?:plural|select|number|date|time|\w+[\s,]+=?\w+\s*\{)/;

/** By the parser's type of an element. The others are literal text and `#`. */
const KINDS: Record<number, Placeholder["kind"]> = {
  1: "text",
  2: "number",
  3: "date",
  4: "date",
  5: "text",
  6: "number",
};

/** Throws a SyntaxError for ICU that cannot be read. What it returns never throws. */
export function compileMessage(text: string, language: Language): Format {
  if (!ICU_PLACEHOLDER.test(text)) {
    return (values) => text.replace(PLAIN_PLACEHOLDER, (_, name) => String(values[name]));
  }
  const message = parseIcu(text, language);
  const blanks = Object.fromEntries(placeholdersIn(message.getAst()).map(({ name }) => [name, ""]));
  return (values) => String(message.format({ ...blanks, ...values }));
}

/** Throws as `compileMessage` does. */
export function placeholdersOf(text: string): Placeholder[] {
  return ICU_PLACEHOLDER.test(text)
    ? placeholdersIn(parseIcu(text, "en").getAst())
    : [...text.matchAll(PLAIN_PLACEHOLDER)].map(([, name = ""]) => ({ name, kind: "text" }));
}

/** Apostrophes and angle brackets stay text here too. ICU would read `l'{client}` as a quotation. */
function parseIcu(text: string, language: Language): IntlMessageFormat {
  return new IntlMessageFormat(text.replace(/''?/g, "''"), [language, "en"], undefined, {
    ignoreTag: true,
  });
}

function placeholdersIn(elements: Elements): Placeholder[] {
  return elements.flatMap((element) => {
    const kind = KINDS[element.type];
    if (!kind || !("value" in element)) {
      return [];
    }
    const options = "options" in element ? element.options : {};
    const forms = "pluralType" in element && { forms: Object.keys(options) };
    const inner = Object.values(options).flatMap(({ value }) => placeholdersIn(value));
    return [{ name: element.value, kind, ...forms }, ...inner];
  });
}
