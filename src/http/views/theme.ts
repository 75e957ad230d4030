import { existsSync, readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { Eta } from "eta";
import { packageFile } from "../../platform/package-files.ts";
import type { Brand } from "../../platform/settings/brand-settings.ts";

/** The files of a packaged folder, then those of the theme's folder of that name. */
export function filesIn({ themeFolder }: Brand, ...path: string[]): string[] {
  const folders = [packageFile(...path), themeFolder ? join(themeFolder, ...path) : []].flat();
  return folders.filter(existsSync).flatMap((folder) =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => !entry.isDirectory() && !entry.name.startsWith("."))
      .map(({ name }) => join(folder, name)),
  );
}

/** Takes each template from the theme, if that has one of the name. */
export function themedTemplates({ themeFolder }: Brand): Eta {
  const views = packageFile("views");
  const eta = new Eta({ views, cache: true });
  const readFile = eta.readFile;
  eta.readFile = (file) => {
    const override = themeFolder && join(themeFolder, "views", relative(views, file));
    return readFile.call(eta, override && existsSync(override) ? override : file);
  };
  return eta;
}
