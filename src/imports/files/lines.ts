import { OperatorError } from "../../platform/operator-error.ts";
import { LIMITS, TOO_LONG } from "../limits.ts";
import type { TextSource } from "./text-source.ts";

export interface Line {
  number: number;
  text: string;
  /** Whether the file ends in it, without a line break. */
  isOpen: boolean;
}

/** The lines that are not empty, some at a time. */
export async function* linesOf(
  source: TextSource,
  maxLength: number = LIMITS.record,
): AsyncGenerator<Line[]> {
  let number = 0;
  let rest = "";
  for await (const chunk of source.read()) {
    const texts = chunk.split("\n");
    texts[0] = rest + texts[0];
    rest = texts.pop() ?? "";
    yield texts
      .map((text) => ({ number: ++number, text, isOpen: false }))
      .filter(({ text }) => text.trim() !== "");
    if (rest.length > maxLength) {
      throw new OperatorError(`${source.path}:${number + 1}: ${TOO_LONG}`);
    }
  }
  yield rest.trim() === "" ? [] : [{ number: number + 1, text: rest, isOpen: true }];
}

/** Its line breaks. */
export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) {
    count++;
  }
  return count;
}
