import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { read } from "../../support/docs.ts";
import { PROJECT } from "../../support/machine.ts";

const PART = /(<!-- generated: (.+?) -->\n).*?(<!-- end -->)/gs;

export const code = (text) => `\`${text}\``;

export function table(heads, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(heads), `|${"---|".repeat(heads.length)}`, ...rows.map(line)].join("\n");
}

/** Fails unless the file has this text. Under `--update`, as in `npm run docs`, it writes the file. */
export function expectCurrent(file, text) {
  if (expect.getState().snapshotState.snapshotUpdateState === "all" && read(file) !== text) {
    // A file snapshot is written in place, so a test in another worker could read half of it.
    const path = join(PROJECT, file);
    writeFileSync(`${path}.new`, text);
    renameSync(`${path}.new`, path);
  }
  expect(read(file), `${file} is out of date; run npm run docs`).toBe(text);
}

/**
 * Holds each part of a page between `<!-- generated: NAME -->` and `<!-- end -->` to the Markdown
 * that `parts` has under that name. `npm run docs` writes it into the page.
 */
export function expectGenerated(page, parts) {
  const text = read(page);
  const marked = [...text.matchAll(PART)].map(([, , name]) => name);
  expect(marked.sort(), `the marks in ${page}`).toEqual(Object.keys(parts).sort());
  const current = text.replace(PART, (_, start, name, end) => `${start}\n${parts[name]}\n\n${end}`);
  expectCurrent(page, current);
}
