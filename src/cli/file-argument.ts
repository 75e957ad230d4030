import { resolve } from "node:path";
import { operatorsFolder } from "../platform/command-spelling.ts";

/** Parses a path, which is relative to where it was typed. `-` and an empty one name no file. */
export function fileArgument(typed: string): string {
  const folder = operatorsFolder();
  return folder === process.cwd() || ["-", ""].includes(typed) ? typed : resolve(folder, typed);
}
