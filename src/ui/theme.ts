import { existsSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { Eta } from "eta";
import { memoize } from "../platform/memoize.ts";
import { causeOf, OperatorError } from "../platform/operator-error.ts";
import { packageFile } from "../platform/package-files.ts";
import type { Brand } from "../platform/settings/brand-settings.ts";
import { readTextFile } from "../platform/text-file.ts";
import { themeViews } from "./theme-files.ts";

/** Eta quotes the faulty line, however long. */
const MAX_CAUSE_LENGTH = 300;

const TIME_STYLE = { dateStyle: "medium", timeStyle: "short", timeZone: "UTC" } as const;

/** A template has this as `this`. */
class Templates extends Eta {
  /** Making a format takes far longer than using it, and a list has a time in every row. */
  private readonly timeFormats = new Map<string, Intl.DateTimeFormat>();

  formatTime(date: Date, language: string): string {
    const format = this.timeFormats.get(language) ?? new Intl.DateTimeFormat(language, TIME_STYLE);
    this.timeFormats.set(language, format);
    return format.format(date);
  }
}

/** Takes each template from the theme, if that has one of the name. `/packaged/NAME` is always Foyer's own. */
export function themedTemplates({ themeFolder }: Brand): Eta {
  const views = packageFile("views");
  const eta = new Templates({
    views,
    cache: true,
    plugins: [{ processFnString: withQuickCopies }],
  });
  // Eta looks each partial up by a key that takes longer to make than the partial does to render.
  const { readFile, resolvePath } = eta;
  const pathFrom = memoize((filepath) =>
    memoize((name) => resolvePath.call(eta, name, { filepath: filepath || undefined })),
  );
  eta.resolvePath = (name, options) =>
    pathFrom(name.startsWith("/") ? "" : (options?.filepath ?? ""))(name);
  eta.readFile = (file) => {
    const [first, ...rest] = relative(views, file).split(sep);
    if (first === "packaged") {
      return readFile.call(eta, join(views, ...rest));
    }
    const override = themeFolder && join(themeFolder, "views", relative(views, file));
    return override && existsSync(override) ? readTextFile(override) : readFile.call(eta, file);
  };
  return eta;
}

/**
 * Each partial gets a copy of the page's data. Node 20 takes over ten times as long to add to a copy
 * if its literal begins with the spread.
 */
function withQuickCopies(compiled: string): string {
  return compiled.replace(/\{\s*\.\.\.it,/g, "{ body: undefined, ...it,");
}

/** Throws an OperatorError for a theme's template that would fail for every visitor. */
export function checkTemplates(brand: Brand): void {
  const templates = themeViews(brand).filter((file) => file.endsWith(".eta"));
  for (const file of templates) {
    const text = readTextFile(file);
    try {
      new Eta().compile(text);
    } catch (error) {
      // After its cause, Eta prints the whole compiled template.
      const cause = causeOf(error).split("\n").filter(Boolean).slice(0, 2).join(" ");
      throw new OperatorError(`${file}: ${cause.slice(0, MAX_CAUSE_LENGTH)}`);
    }
  }
}
