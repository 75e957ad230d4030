import type { Knex } from "knex";

type Searchable = { id: number } & Record<"email" | "username" | "name", string | null>;

/** Anything but printable ASCII, or an apostrophe. Every other account keeps the terms that it has. */
const AFFECTED = "[^ -&(-~]";

/** Makes the search terms anew, so that `soren` finds Søren. */
export async function up(knex: Knex): Promise<void> {
  const isPostgres = knex.client.dialect === "postgresql";
  const text = "coalesce(email, '') || coalesce(username, '') || coalesce(name, '')";
  // As one JSON value, since a statement with thousands of placeholders is slow to build.
  const rows = isPostgres
    ? "select value ->> 0, (value ->> 1)::bigint from json_array_elements(?::json)"
    : "select value ->> 0, value ->> 1 from json_each(?)";

  let accounts: Searchable[] = [];
  do {
    accounts = await knex("accounts")
      .where("id", ">", accounts.at(-1)?.id ?? 0)
      .whereRaw(`(${text}) ${isPostgres ? "~" : "glob"} ?`, isPostgres ? AFFECTED : `*${AFFECTED}*`)
      .orderBy("id")
      .limit(2000)
      .select("id", "email", "username", "name");
    const ids = accounts.map(({ id }) => id);
    const terms = accounts.flatMap((one) => termsOf(one).map((term) => [term, one.id]));
    await knex("search_terms").whereIn("account_id", ids).delete();
    await knex.raw(`insert into search_terms (term, account_id) ${rows}`, [JSON.stringify(terms)]);
  } while (accounts.length > 0);
}

// The rest is a copy of the rules as they are at this migration, which must not change with the source.

const MAX_TERM_LENGTH = 100;
const MAX_UNSPACED_LENGTH = 10;

function replacer(table: string): (text: string) => string {
  const pairs = new Map(table.split(" ").map((pair) => pair.split(":") as [string, string]));
  const pattern = new RegExp(`[${[...pairs.keys()].join("")}]`, "gu");
  return (text) => text.replace(pattern, (letter) => pairs.get(letter) ?? letter);
}

const toPlainLetters = replacer(
  [
    "ß:ss æ:ae œ:oe þ:th ø:o ł:l đ:d ð:d ı:i ħ:h ŧ:t ŋ:n ə:e ɛ:e ɔ:o ɓ:b ɗ:d ɖ:d ƙ:k ƒ:f",
    "ς:σ ґ:г",
    "\u05da:\u05db \u05dd:\u05de \u05df:\u05e0 \u05e3:\u05e4 \u05e5:\u05e6",
    "\u0671:\u0627 \u0629:\u0647 \u0649:\u064a \u06cc:\u064a \u06a9:\u0643 \u0640:",
  ].join(" "),
);
const toDigraphs = replacer("ä:ae ö:oe ü:ue ø:oe å:aa đ:dj");
const JOINERS = /['’ʻʼ·\p{Cf}]/gu;
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Hangul}\p{sc=Thai}ー`;
const WORD = new RegExp(String.raw`[${UNSPACED}]+|(?:(?![${UNSPACED}])[\p{L}\p{N}])+`, "gu");
const IS_UNSPACED = new RegExp(`^[${UNSPACED}]`, "u");
const GAP = new RegExp(String.raw`(?<=[${UNSPACED}])[\s・]+(?=[${UNSPACED}])`, "gu");

function termsOf({ email, username, name }: Searchable): string[] {
  const text = [email, username, name].join(",").normalize().toLowerCase();
  const spellings = new Set([text, toDigraphs(text), text.replace(JOINERS, "")]);
  const words = [...spellings].flatMap((one) => fold(one).replace(GAP, "").match(WORD) ?? []);
  const terms = [...new Set(words.flatMap(startsOf).map(shorten))].sort();
  return terms.filter((term, index) => !terms[index + 1]?.startsWith(term));
}

function fold(text: string): string {
  const bare = text.replace(JOINERS, " ").normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "");
  return toPlainLetters(bare)
    .normalize()
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));
}

function startsOf(word: string): string[] {
  const letters = IS_UNSPACED.test(word) ? [...word] : [word];
  return letters.map((_, start) => letters.slice(start, start + MAX_UNSPACED_LENGTH).join(""));
}

function shorten(word: string): string {
  const length = IS_UNSPACED.test(word) ? MAX_UNSPACED_LENGTH : MAX_TERM_LENGTH;
  return [...word].slice(0, length).join("");
}
