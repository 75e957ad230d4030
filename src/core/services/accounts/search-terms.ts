import type { Account } from "../../model/account.ts";
import { normalize } from "../../model/unicode.ts";

// Terms are stored, so a change to these rules takes a migration that makes them anew.

export type Searchable = Pick<Account, "id" | "email" | "username" | "name">;

const MAX_TERM_LENGTH = 100;
const MAX_UNSPACED_LENGTH = 10;
const MAX_WORDS = 8;

/** Reads "ø:o ß:ss". */
function replacer(table: string): (text: string) => string {
  const pairs = new Map(table.split(" ").map((pair) => pair.split(":") as [string, string]));
  const pattern = new RegExp(`[${[...pairs.keys()].join("")}]`, "gu");
  return (text) => text.replace(pattern, (letter) => pairs.get(letter) ?? letter);
}

/** The letters that Unicode does not take apart into a plain one and a mark. */
const toPlainLetters = replacer(
  [
    "ß:ss æ:ae œ:oe þ:th ø:o ł:l đ:d ð:d ı:i ħ:h ŧ:t ŋ:n ə:e ɛ:e ɔ:o ɓ:b ɗ:d ɖ:d ƙ:k ƒ:f",
    "ς:σ ґ:г",
    // Hebrew's final forms.
    "\u05da:\u05db \u05dd:\u05de \u05df:\u05e0 \u05e3:\u05e4 \u05e5:\u05e6",
    // Arabic: wasla, teh marbuta, two kinds of yeh, the Persian kaf, and the tatweel.
    "\u0671:\u0627 \u0629:\u0647 \u0649:\u064a \u06cc:\u064a \u06a9:\u0643 \u0640:",
  ].join(" "),
);

/** As people write them who lack the key, and as passports do. */
const toDigraphs = replacer("ä:ae ö:oe ü:ue ø:oe å:aa đ:dj");

/** Apostrophes and invisible characters, which a search may have or leave out. */
const JOINERS = /['’ʻʼ·\p{Cf}]/gu;

/** Of the scripts in which names are written without spaces. The last is the long vowel of kana. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Hangul}\p{sc=Thai}ー`;
const WORD = new RegExp(String.raw`[${UNSPACED}]+|(?:(?![${UNSPACED}])[\p{L}\p{N}])+`, "gu");
const IS_UNSPACED = new RegExp(`^[${UNSPACED}]`, "u");
const GAP = new RegExp(String.raw`(?<=[${UNSPACED}])[\s・]+(?=[${UNSPACED}])`, "gu");

/** What an account is found by: the words of its address, username and name. */
export function termsOf({ email, username, name }: Searchable): string[] {
  const spellings = spellingsOf([email, username, name].join(","));
  const words = spellings.flatMap((one) => fold(one).replace(GAP, "").match(WORD) ?? []);
  const terms = [...new Set(words.flatMap(startsOf).map(shorten))].sort();
  // Whatever finds a word also finds a longer one that begins with it.
  return terms.filter((term, index) => !terms[index + 1]?.startsWith(term));
}

/** For each spelling of a search, its words, each of which has to begin a term. */
export function spellingsOfSearch(search: string): string[][] {
  return spellingsOf(search).map((one) =>
    [...new Set(fold(one).match(WORD)?.map(shorten))].slice(0, MAX_WORDS),
  );
}

function spellingsOf(written: string): string[] {
  const text = normalize(written).toLowerCase();
  return [...new Set([text, toDigraphs(text), text.replace(JOINERS, "")])];
}

/** Without case, accents, vowel marks and width, and with katakana as hiragana. */
function fold(text: string): string {
  const bare = normalize(text.replace(JOINERS, " "), "NFKD").toLowerCase().replace(/\p{M}/gu, "");
  // NFC puts Hangul's syllables together again.
  return normalize(toPlainLetters(bare)).replace(/[ァ-ヶ]/g, (kana) =>
    String.fromCharCode(kana.charCodeAt(0) - 0x60),
  );
}

/** Without spaces, any character may begin a name. */
function startsOf(word: string): string[] {
  const letters = IS_UNSPACED.test(word) ? [...word] : [word];
  return letters.map((_, start) => letters.slice(start, start + MAX_UNSPACED_LENGTH).join(""));
}

function shorten(word: string): string {
  const length = IS_UNSPACED.test(word) ? MAX_UNSPACED_LENGTH : MAX_TERM_LENGTH;
  return word.length <= length ? word : [...word].slice(0, length).join("");
}
