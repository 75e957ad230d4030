import { sep } from "node:path";
import type { Language } from "../core/model/language.ts";
import { themeMessageFolders } from "../core/services/accounts/offered-languages.ts";
import { readJsonFile } from "../platform/json-file.ts";
import { causeOf, OperatorError } from "../platform/operator-error.ts";
import type { Brand } from "../platform/settings/brand-settings.ts";
import { type Placeholder, placeholdersOf } from "./message-format.ts";
import { themeViews } from "./theme-files.ts";

export type Catalogue = Record<string, string>;

const PLURAL_FORM = /^(?:zero|one|two|few|many|other|=\d+)$/;
const PLURAL_EXAMPLE = "{count, plural, one {# code} other {# codes}}";

/** Throws an OperatorError that names the file and line of a mistake. */
export function readThemeMessages(
  brand: Brand,
  originals: () => Catalogue,
): Map<Language, Catalogue> {
  const catalogues = new Map<Language, Catalogue>();
  const all = themeViews(brand).filter((file) => file.endsWith(".json"));
  for (const { folder, language } of themeMessageFolders(brand)) {
    if (language) {
      const files = all.filter((file) => file.startsWith(folder + sep));
      const parts = files.map((file) => readMessages(file, originals()));
      catalogues.set(language, Object.assign(catalogues.get(language) ?? {}, ...parts));
    }
  }
  return catalogues;
}

function readMessages(file: string, originals: Catalogue): object {
  const { value, placeOf } = readJsonFile(file);
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new OperatorError(`${placeOf([])}: must be an object in { }`);
  }
  for (const [key, text] of Object.entries(value)) {
    const fault = faultOf(text, Object.hasOwn(originals, key) ? originals[key] : undefined);
    if (fault) {
      throw new OperatorError(`${placeOf([key])}: ${key} ${fault}`);
    }
  }
  return value;
}

function faultOf(text: unknown, original: string | undefined): string | undefined {
  if (original === undefined) {
    return "is not one of Foyer's messages";
  }
  if (typeof text !== "string") {
    return "must be text in double quotes";
  }
  const given = placeholdersOf(original);
  try {
    return placeholdersOf(text)
      .map((used) => faultOfPlaceholder(used, given))
      .find(Boolean);
  } catch (error) {
    // The parser's messages are codes, such as MISSING_OTHER_CLAUSE.
    const cause = causeOf(error).toLowerCase().replaceAll("_", " ");
    return `cannot be read (${cause}); write a plural as ${PLURAL_EXAMPLE}`;
  }
}

function faultOfPlaceholder(
  { name, kind, forms }: Placeholder,
  given: Placeholder[],
): string | undefined {
  const kinds = given.filter((one) => one.name === name).map((one) => one.kind);
  if (kinds.length === 0) {
    return `has no {${name}}`;
  }
  const isCount = kind === "number" && name === "count";
  if (kind !== "text" && !isCount && !kinds.includes(kind)) {
    return `cannot use {${name}} as a ${kind}; write it as {${name}}`;
  }
  const unknown = forms?.find((form) => !PLURAL_FORM.test(form));
  return unknown && `has the plural form "${unknown}"; use zero, one, two, few, many, other or =N`;
}
