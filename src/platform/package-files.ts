import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The path of a file that ships with Foyer, whether this runs from `src` or from `dist`. */
export function packageFile(...segments: string[]): string {
  const manifest = createRequire(import.meta.url).resolve("foyer-idp/package.json");
  return join(dirname(manifest), ...segments);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packageFile("package.json"), "utf8")).version;
}
