import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The path of a file that ships with Foyer, whether this runs from `src` or from `dist`. */
export function packageFile(...segments: string[]): string {
  const manifest = createRequire(import.meta.url).resolve("foyer-idp/package.json");
  return join(dirname(manifest), ...segments);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packageFile("package.json"), "utf8")).version;
}

/** A worker's file, of the same build as this code. `npm run foyer` may run one outside `dist`. */
export function builtFile(name: string): string {
  const beside = fileURLToPath(new URL(name, import.meta.url));
  return existsSync(beside) ? beside : packageFile("dist", name);
}
