import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Brand } from "../../../platform/settings/brand-settings.ts";
import { LANGUAGES, type Language, parseLanguageTag } from "../../model/language.ts";

const offeredByBrand = new WeakMap<Brand, readonly Language[]>();

/** Foyer's own languages, and then those that the theme adds. */
export function offeredLanguages(brand: Brand): readonly Language[] {
  const offered = offeredByBrand.get(brand) ?? [
    ...new Set([...LANGUAGES, ...themeMessageFolders(brand).flatMap((one) => one.language ?? [])]),
  ];
  offeredByBrand.set(brand, offered);
  return offered;
}

/** The folders in a theme's `views/messages`, each with the language that its name stands for. */
export function themeMessageFolders({
  themeFolder,
}: Brand): { folder: string; language: Language | undefined }[] {
  const parent = themeFolder && join(themeFolder, "views", "messages");
  if (!parent || !isFolder(parent)) {
    return [];
  }
  return readdirSync(parent)
    .filter((name) => !name.startsWith(".") && isFolder(join(parent, name)))
    .sort()
    .map((name) => ({ folder: join(parent, name), language: languageOfFolder(name) }));
}

/** Whether Node has a name for it. */
function isKnownLanguage(language: Language): boolean {
  const names = new Intl.DisplayNames("en", { type: "language", fallback: "none" });
  return names.of(new Intl.Locale(language).baseName) !== undefined;
}

/** `old`, `bak` and `en-backup` have the form of a tag too, and themes have always been free to keep such. */
function languageOfFolder(name: string): Language | undefined {
  const tag = parseLanguageTag(name);
  const isAsWritten = tag?.toLowerCase() === name.toLowerCase().replaceAll("_", "-");
  return tag && isAsWritten && (tag.length === 2 || isKnownLanguage(tag)) ? tag : undefined;
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}
