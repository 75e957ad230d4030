import { existsSync } from "node:fs";
import { relative } from "node:path";
import { isInside, operatorsFolder } from "../platform/command-spelling.ts";
import { packageFile } from "../platform/package-files.ts";
import { printable } from "./terminal.ts";

export interface NextStep {
  /** Ends before a colon. */
  text: string;
  /** What to open, run or copy. Each gets a line of its own, so that a terminal can select it. */
  lines: string[];
}

/** Where the operator finds a page of the manual, like `start/quickstart.md`. */
export function docsPage(page: string): string {
  const [file, folder] = [packageFile("docs", page), operatorsFolder()];
  if (!existsSync(packageFile("docs"))) {
    // The image has none.
    return `docs/${page} in Foyer's repository`;
  }
  return isInside(file, folder) ? relative(folder, file) : file;
}

export function toText(heading: string, steps: NextStep[]): string {
  const paragraphs = steps.map(({ text, lines }) =>
    [`  ${text}:`, ...lines.map((line) => `    ${line}`)].join("\n"),
  );
  return printable(`\n${[heading, ...paragraphs].join("\n\n")}\n`);
}
