import { createInterface } from "node:readline/promises";
import { InvalidArgumentError, Option } from "commander";
import { OperatorError } from "../platform/operator-error.ts";

export interface JsonOption {
  json?: boolean;
}

export function jsonOption(): Option {
  return new Option("--json", "Print the result as JSON.");
}

export function yesOption(): Option {
  return new Option(
    "-y, --yes",
    "Do not ask for confirmation. Foyer only asks when standard input is a terminal.",
  );
}

export function wholeNumberUpTo(max: number): (text: string) => number {
  return (text) => {
    const number = /^\d+$/.test(text) ? Number(text) : 0;
    if (number < 1 || number > max) {
      throw new InvalidArgumentError(`Expected a whole number from 1 to ${max}.`);
    }
    return number;
  };
}

/** Prints a result for a program, or for a person. */
export function report({ json }: JsonOption, data: unknown, text: string): void {
  console.log(json ? JSON.stringify(data, null, 2) : printable(text));
}

/** Users' text must not reach a terminal as its control codes. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, " ");
}

/** Pads each column to its widest cell. */
export function toColumns(rows: string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const toLine = (row: string[]): string =>
    row.map((cell, column) => cell.replaceAll("\n", " ").padEnd(widths[column] ?? 0)).join("  ");
  return rows.map((row) => toLine(row).trimEnd()).join("\n");
}

/** Throws unless the person at the terminal agrees. A script is not asked. */
export async function askFirst(
  question: string,
  { yes }: { yes?: boolean },
  otherwise = "nothing was deleted",
): Promise<void> {
  if (yes || !process.stdin.isTTY) {
    return;
  }
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(`${question} [y/N] `).catch(() => "");
  terminal.close();
  if (!/^y(?:es)?$/i.test(answer.trim())) {
    throw new OperatorError(otherwise);
  }
}
