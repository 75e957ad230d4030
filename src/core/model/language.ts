import { memoize } from "../../platform/memoize.ts";

/** Those that Foyer comes with. The first is the fallback. A theme can add more. */
export const LANGUAGES = [
  "en",
  "de",
  "fr",
  "es",
  "it",
  "pt-BR",
  "nl",
  "pl",
  "ja",
  "zh-CN",
  "ko",
  "ar",
] as const;

/** A tag of BCP 47. A stored one may be of a theme that is gone, so match it before you show it. */
export type Language = string;

const TAG = /^[a-z]{2,3}(?:[-_][a-z\d]{1,8}){0,7}$/i;
const MAX_WISHES = 100;

/** `pt_br` gives `pt-BR`. Undefined for what is no language tag. */
export function parseLanguageTag(text: string): Language | undefined {
  try {
    return TAG.test(text) ? Intl.getCanonicalLocales(text.replaceAll("_", "-"))[0] : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The offered language that best serves the wishes, of which the first counts most. Another region will
 * do, as `pt-BR` does for `pt-PT`. Another script comes last, so `zh-TW` gets `zh-CN` only if no
 * later wish can be met.
 */
export function matchLanguage(
  wishes: readonly unknown[],
  offered: readonly Language[],
): Language | undefined {
  let inOtherScript: Language | undefined;
  for (const wish of wishes.slice(0, MAX_WISHES)) {
    if (typeof wish !== "string" || !TAG.test(wish)) {
      continue;
    }
    if (offered.includes(wish)) {
      return wish;
    }
    const tag = wish.toLowerCase().replaceAll("_", "-");
    const related = offered.filter((one) => primaryOf(one) === primaryOf(tag));
    const match = lookUp(tag, related) ?? related.find((one) => scriptOf(one) === scriptOf(tag));
    if (match) {
      return match;
    }
    inOtherScript ??= related[0];
  }
  return inOtherScript;
}

/** The script that a language is usually written in, such as `Hant` for `zh-TW`. */
export const scriptOf: (tag: string) => string | undefined = memoize((tag) => {
  const language = parseLanguageTag(tag);
  return language && new Intl.Locale(language).maximize().script;
});

function primaryOf(tag: string): string | undefined {
  return tag.split("-", 1)[0];
}

/** The longest that the tag begins with (RFC 4647, section 3.4). */
function lookUp(tag: string, offered: Language[]): Language | undefined {
  return offered
    .filter((one) => `${tag}-`.startsWith(`${one.toLowerCase()}-`))
    .sort((one, other) => other.length - one.length)[0];
}
