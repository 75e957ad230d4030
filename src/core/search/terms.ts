import type { Account } from "../accounts/account.ts";

const MAX_TERM_LENGTH = 100;
const MAX_WORDS = 5;

/** What an account is found by: the start of its address, domain or username, or of a word. */
export function termsOf({ email, username, name }: Account): string[] {
  const [localPart = "", domain = ""] = fold(email).split("@");
  const words = `${localPart} ${fold(username)} ${fold(name)}`.split(/[^\p{L}\p{N}]+/u);
  const all = [fold(email), domain, fold(username), ...fold(name).split(/\s+/), ...words];
  const terms = [...new Set(all.filter(Boolean).map(shorten))];
  // Whatever finds a term also finds a longer one that begins with it.
  return terms.filter((term) => !terms.some((other) => other !== term && other.startsWith(term)));
}

/** The words of a search, each of which has to begin a term. */
export function prefixesOf(search: string): string[] {
  const words = fold(search).split(/\s+/);
  return words
    .map((word) => shorten(word.replace(/^@/, "")))
    .filter(Boolean)
    .slice(0, MAX_WORDS);
}

/** Without case and accents. */
function fold(text: string | null): string {
  return (text ?? "").normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

function shorten(term: string): string {
  return [...term].slice(0, MAX_TERM_LENGTH).join("");
}
