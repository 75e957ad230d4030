import { join } from "node:path";
import { expect } from "vitest";
import { read } from "../../support/docs.ts";
import { PROJECT } from "../../support/machine.ts";

const PART = /(<!-- generated: (.+?) -->\n).*?(<!-- end -->)/gs;

export function table(heads, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(heads), `|${"---|".repeat(heads.length)}`, ...rows.map(line)].join("\n");
}

/**
 * Holds each part of a page between `<!-- generated: NAME -->` and `<!-- end -->` to the Markdown
 * that `parts` has under that name. `npm run docs` writes it into the page.
 */
export async function expectGenerated(page, parts) {
  const text = read(page);
  const marked = [...text.matchAll(PART)].map(([, , name]) => name);
  expect(marked.sort(), `the marks in ${page}`).toEqual(Object.keys(parts).sort());
  const current = text.replace(PART, (_, start, name, end) => `${start}\n${parts[name]}\n\n${end}`);
  await expect(current, "run npm run docs").toMatchFileSnapshot(join(PROJECT, page));
}
