import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { makeTempFolder, removeFolder } from "./machine.ts";

/** A folder for the current test, holding these files. */
export function folderWith(files = {}) {
  const folder = makeTempFolder();
  onTestFinished(() => removeFolder(folder));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const crlf = (text) => text.replaceAll("\n", "\r\n");
const utf16 = (text) => Buffer.from(text, "utf16le");

/** The ways in which editors and shells save one text. */
export const SAVED_AS = Object.entries({
  "UTF-8": (text) => text,
  "UTF-8 with a BOM and CRLF": (text) => `\uFEFF${crlf(text)}`,
  "UTF-16 LE with a BOM and CRLF": (text) => utf16(`\uFEFF${crlf(text)}`),
  "UTF-16 BE with a BOM": (text) => utf16(`\uFEFF${text}`).swap16(),
  "UTF-16 LE without a BOM": utf16,
});

/** The names of the folder's files that have this text among their bytes. */
export function filesHolding(folder, text) {
  return readdirSync(folder).filter((name) => readFileSync(join(folder, name)).includes(text));
}
