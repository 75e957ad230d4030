import { OperatorError, overLimit } from "../operator-error.ts";
import { readTextFile } from "../text-file.ts";

export interface Variable {
  value: string;
  /** `file:line`, when it was set in a file. */
  place?: string;
}

export type Variables = ReadonlyMap<string, Variable>;

/** To begin a message about a setting. */
export function withPlace(name: string, variable: Variable | undefined): string {
  return variable?.place ? `${variable.place}: ${name}` : name;
}

/** Some checks of a value take more than linear time, and each variable may earn a warning. */
const MAX_LINE_LENGTH = 65_536;
const MAX_VARIABLES = 5000;

const ASSIGNMENT = /^(?:export\s+)?([A-Za-z_][\w.-]*)\s*=(.*)$/s;
const QUOTED = /^(["'])(.*?)\1\s*(?:#.*)?$/s;
/** In `"Acme, Inc." <login@acme.example>`, the quotes are part of the value. */
const MAILBOX = /^(".*"\s*<[^\s<>"]+>)\s*(?:#.*)?$/s;

/**
 * Reads `NAME=value` lines. dotenv and Node's own parser skip a faulty line in silence and cut
 * an unquoted value at any `#`, which would shorten a secret; neither tells line numbers.
 */
export function readEnvFile(file: string): Map<string, Variable> {
  const variables = new Map<string, Variable>();

  for (const [index, rawLine] of readTextFile(file).split("\n").entries()) {
    const line = rawLine.trim();
    if (line === "" || line.startsWith("#")) {
      continue;
    }
    const place = `${file}:${index + 1}`;
    if (line.length > MAX_LINE_LENGTH) {
      throw overLimit(place, MAX_LINE_LENGTH, "characters in one line");
    }
    const [, name, written = ""] = ASSIGNMENT.exec(line) ?? [];
    if (!name) {
      throw new OperatorError(`${place}: expected NAME=value`);
    }
    const value = unquote(written);
    if (value === undefined) {
      throw new OperatorError(`${place}: the value of ${name} needs a pair of straight quotes`);
    }
    variables.set(name, { value, place });
    if (variables.size > MAX_VARIABLES) {
      throw overLimit(place, MAX_VARIABLES, "variables");
    }
  }
  return variables;
}

function unquote(written: string): string | undefined {
  if (/^\s*["'‘“„]/.test(written)) {
    return QUOTED.exec(written.trim())?.[2] ?? MAILBOX.exec(written.trim())?.[1];
  }
  return written.replace(/\s#.*$/s, "").trim();
}

/** A line that reads back as that value. There are no escapes, so a few values have none. */
export function toEnvLine(name: string, value: string): string | undefined {
  // Shells and Compose expand nothing between single quotes.
  const quoted = value.includes("'") ? [`"${value}"`, `'${value}'`] : [`'${value}'`];
  const isBare = /^[\w.,:/@+-]*$/.test(value) || !isPortable(value);
  const spellings = isBare ? [value, ...quoted] : [...quoted, value];
  const written = spellings.find((spelling) => unquote(spelling) === value);
  return written === undefined ? undefined : `${name}=${written}`;
}

/** Whether one kind of quotes keeps it whole in a shell, Compose and Node too. */
export function isPortable(value: string): boolean {
  return !value.includes("'") || !/["$`\\]/.test(value);
}
