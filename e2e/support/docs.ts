import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "./machine.ts";

export const read = (file) => readFileSync(join(PROJECT, file), "utf8");

/** The manual's pages, by their paths from the project's folder. */
export const MANUAL = readdirSync(join(PROJECT, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name.replaceAll("\\", "/")}`);

export const ALL_PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "CHANGELOG.md",
  "sdk/README.md",
  "examples/README.md",
  ...["express", "spa", "nextjs", "python", "mcp"].map((name) => `examples/${name}/README.md`),
  ...MANUAL,
];

export const codeBlocks = (page, language) =>
  [...read(page).matchAll(RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, code]) => code);

export const withoutCodeBlocks = (text) => text.replace(/```.*?```/gs, "");

/** What stands in code marks. */
export const codesIn = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, name]) => name);

/** The cells of each table row under a heading that begins with a name in code marks. */
export function rowsUnder(page, heading) {
  const section = read(page).split(`# ${heading}\n`)[1].split("\n## ")[0];
  return section.match(/^\| `.*/gm).map((row) =>
    row
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

/** The names in the first column of those rows. */
export const documented = (page, heading) =>
  rowsUnder(page, heading)
    .flatMap(([names]) => codesIn(names))
    .sort();
