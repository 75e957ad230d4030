import { existsSync, opendirSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { OperatorError, overLimit, unreadableFile } from "../platform/operator-error.ts";
import { inUnits, MB } from "../platform/read-bytes.ts";
import type { Brand } from "../platform/settings/brand-settings.ts";

const MAX_ENTRIES = 50_000;
/** Assets are served from memory. */
export const MAX_ASSET_BYTES: number = 64 * MB;
const MAX_VIEW_BYTES = 4 * MB;

/** The files under a folder, by their paths in it with `/`. Hidden ones are left out. */
export function filesUnder(folder: string): Map<string, string> {
  const files: string[] = [];
  const folders = existsSync(folder) ? [""] : [];
  let entries = 0;
  // Not in one call, which would never return from links that lead in circles.
  for (const parent of folders) {
    for (const name of visibleNamesIn(join(folder, parent))) {
      if (++entries > MAX_ENTRIES) {
        throw overLimit(folder, MAX_ENTRIES, "files and folders");
      }
      const stats = statsOf(join(folder, parent, name));
      if (stats.isDirectory()) {
        folders.push(`${parent}${name}/`);
      } else if (stats.isFile()) {
        files.push(parent + name);
      }
    }
  }
  return new Map(files.sort().map((path) => [path, join(folder, path)]));
}

/** The theme's `public`. Throws an OperatorError if that is too large. */
export function themeAssets({ themeFolder }: Brand): Map<string, string> {
  const files = themeFolder ? filesUnder(join(themeFolder, "public")) : new Map<string, string>();
  checkTotal([...files.values()], MAX_ASSET_BYTES, "public files");
  return files;
}

/** The theme's templates and messages. Throws an OperatorError if they are too large. */
export function themeViews({ themeFolder }: Brand): string[] {
  const all = themeFolder ? [...filesUnder(join(themeFolder, "views")).values()] : [];
  const files = all.filter((file) => /\.(?:eta|json)$/.test(file));
  checkTotal(files, MAX_VIEW_BYTES, "templates and messages");
  return files;
}

function checkTotal(files: string[], maxBytes: number, what: string): void {
  let total = 0;
  for (const file of files) {
    total += statsOf(file).size;
    if (total > maxBytes) {
      throw new OperatorError(
        `${file} takes the theme's ${what} over the limit of ${inUnits(maxBytes)}`,
      );
    }
  }
}

function* visibleNamesIn(path: string): Generator<string> {
  const folder = orUnreadable(path, () => opendirSync(path));
  try {
    for (let entry = folder.readSync(); entry; entry = folder.readSync()) {
      if (!entry.name.startsWith(".")) {
        yield entry.name;
      }
    }
  } finally {
    folder.closeSync();
  }
}

function statsOf(path: string): Stats {
  return orUnreadable(path, () => statSync(path));
}

function orUnreadable<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw unreadableFile(path, error);
  }
}
