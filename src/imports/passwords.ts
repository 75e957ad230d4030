import {
  clearPasswordIn,
  FOREIGN,
  looksLikeHash,
  readForeignHash,
} from "../core/services/hashing/foreign-hash.ts";
import { isDamaged } from "./cells.ts";
import type { SourcePassword } from "./person.ts";
import { BadRow } from "./record.ts";

export interface PasswordTerms {
  format: string;
  /** Lets a person in without a hash that cannot be used, instead of refusing them. */
  dropsBadHashes: boolean;
}

/** Neither is set for a person without a password. */
export interface Password {
  storedHash?: string;
  clear?: string;
  /** Whether the source says that there is none, as against not telling. */
  isNone?: boolean;
}

/** Bare digests, with a salt or without, and the marks of schemes that Foyer does not know. */
const DIGEST =
  /[\da-f]{32}|^(?:0x)?[\da-f]{16,}$|[\w+/.]{22}==|[\w+/.]{27}=|[A-Za-z\d+/.]{40}|^\$[\w-]+\$.*\$.{16}|^\{[\w@.-]+\}.{13}/i;

/** Unix's oldest hash has no mark, and a password can have its shape. */
const DES_CRYPT = /^[./A-Za-z\d]{12}[.26AEIMQUYcgkosw]$/;

/** What exports and templates put where a password would stand. */
const PLACEHOLDER =
  /^(?:[*•●x#!?.-]+|n\/?a|none|nil|undefined|redacted|hidden|disabled|locked|unknown|\[[a-z ]+\]|<[\w ]+>|\$\{.*\}|\{\{.*\}\})$/i;

const MAX_CLEAR_LENGTH = 1024;

const UNKNOWN = "$unknown$";

/** Stands for a hash whose source names a scheme that Foyer does not have. */
export function unknownHash(scheme: unknown): string {
  return UNKNOWN + String(scheme).slice(0, 40);
}

/** Where this is false, a text may be the password itself. */
export function seemsHashed(text: string): boolean {
  return looksLikeHash(text) || DIGEST.test(text.slice(0, MAX_CLEAR_LENGTH));
}

export function hasShapeOfDes(text: string): boolean {
  return DES_CRYPT.test(text) && /[A-Z]/.test(text.slice(1)) && /[a-z]/.test(text);
}

/** Adds to `notes` if it is left behind. Throws a BadRow. */
export function toPassword(
  given: SourcePassword | undefined,
  terms: PasswordTerms,
  notes: string[],
): Password {
  if (given === undefined) {
    return {};
  }
  const { form } = given;
  const text = form === "clear" ? given.text : given.text.trim();
  if (meansNoPassword(text, terms.format)) {
    return { isNone: true };
  }
  const read = form === "clear" ? undefined : readForeignHash(text);
  if (read?.ok) {
    return { storedHash: FOREIGN + text };
  }
  const clear = form === "clear" ? text : clearPasswordIn(text);
  if (clear !== undefined) {
    return fromClear(clear, notes);
  }
  const cause = looksLikeHash(text) && !text.startsWith(UNKNOWN) ? read?.cause : whyUnmarked(given);
  if (!terms.dropsBadHashes) {
    throw new BadRow(
      `its password hash is refused: ${cause} (--drop-bad-hashes imports it without)`,
    );
  }
  notes.push(`its password hash is left behind: ${cause}`);
  return {};
}

function whyUnmarked({ text, form }: SourcePassword): string {
  if (text.startsWith(UNKNOWN)) {
    return `it is of the kind ${text.slice(UNKNOWN.length)}, which Foyer cannot verify`;
  }
  if (seemsHashed(text)) {
    return "it is a bare digest like MD5, or of a kind that Foyer cannot verify";
  }
  const place = form === "either" ? "beside hashes or salts" : "in a column of hashes";
  return `it is a plain password or a damaged hash, ${place}; if the column holds only passwords, give --map COLUMN=plain_password`;
}

function fromClear(clear: string, notes: string[]): Password {
  if (
    clear === "" ||
    PLACEHOLDER.test(clear) ||
    isDamaged(clear) ||
    clear.length > MAX_CLEAR_LENGTH
  ) {
    notes.push("its password is left behind: it is a placeholder, or damaged");
    return {};
  }
  return { clear };
}

/** Django's mark, and Unix's. In another file, what only begins like it may be someone's password. */
function meansNoPassword(text: string, format: string): boolean {
  return format === "django" ? text.startsWith("!") : /^(?:!(?:[A-Za-z\d]{40}|!)?|\*)$/.test(text);
}
