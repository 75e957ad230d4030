import {
  clearPasswordIn,
  FOREIGN,
  looksLikeHash,
  readForeignHash,
} from "../core/services/hashing/foreign-hash.ts";
import { isDamaged } from "./cells.ts";
import type { SourcePassword } from "./person.ts";
import { BadRow } from "./record.ts";
import { holdsHash, yesOrNo } from "./values.ts";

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
  /[\da-f]{32}|^(?:0x)?[\da-f]{16,}$|[\w+/.]{22}==|[\w+/.]{27}=|^_[./a-z\d]{19}$|^\$[\w-]+\$.*\$.{16}|^\{[\w@.-]+\}.{13}/i;

/** Unix's oldest hash and its longer kin have no mark, and a password can have their shape. */
const DES_CRYPT = /^[./A-Za-z\d]{2}(?:[./A-Za-z\d]{10}[.26AEIMQUYcgkosw]){1,8}$/;

/** Random base64 has both cases, and a long phrase seldom has. */
const BASE64 = /(?=[a-z\d+/.]{0,39}[A-Z])(?=[A-Z\d+/.]{0,39}[a-z])[A-Za-z\d+/.]{40}/;

/** What exports and templates put where a password would stand, perhaps between stars or brackets. */
const PLACEHOLDERS = [
  /^[^\p{L}\p{N}]*$|^x+$/iu,
  /^\W*(?:n\/?a|nan|nil|null|none|empty|not set|unset|undefined|unknown|no password)\W*$/i,
  /^\W*(?:redacted|hidden|masked|removed|deleted|disabled|locked|unusable|encrypted|hashed)\W*$/i,
  /^(?:google|facebook|github|apple|microsoft|oauth2?|sso|saml|ldap|social|external)$/i,
  /^[A-Z_ -]*(?:REDACTED|DISABLED|LOCKED|OAUTH|SOCIAL|_HERE|NO_PASSWORD)[A-Z_ -]*$/,
  /^(?:\[[a-z ]+\]|<[\w ]+>|\$\{.*\}|\$\(.*\)|\{\{.*\}\})$/i,
];

const MAX_CLEAR_LENGTH = 1024;

const UNKNOWN = "$unknown$";

/** Stands for a hash whose source names a scheme that Foyer does not have. */
export function unknownHash(scheme: unknown): string {
  return UNKNOWN + String(scheme).slice(0, 40);
}

/** Where this is false, a text may be the password itself. */
export function seemsHashed(text: string): boolean {
  const start = text.slice(0, MAX_CLEAR_LENGTH);
  return looksLikeHash(text) || DIGEST.test(start) || BASE64.test(start);
}

export function hasShapeOfDes(text: string): boolean {
  return DES_CRYPT.test(text);
}

export function isPlaceholder(text: string): boolean {
  return (
    yesOrNo(text) !== undefined || isDamaged(text) || PLACEHOLDERS.some((one) => one.test(text))
  );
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
  // Whatever a column is called, a hash in it must not become the password.
  const isClear = given.form === "clear" && !holdsHash(given.text);
  const text = isClear ? given.text : given.text.trim();
  if (meansNoPassword(text, terms.format)) {
    return { isNone: true };
  }
  const read = isClear ? undefined : readForeignHash(text);
  if (read?.ok) {
    return { storedHash: FOREIGN + text };
  }
  const clear = isClear ? text : clearPasswordIn(text);
  if (clear !== undefined) {
    return fromClear(clear, notes);
  }
  const cause = looksLikeHash(text) && !text.startsWith(UNKNOWN) ? read?.cause : whyUnmarked(given);
  if (!terms.dropsBadHashes) {
    throw new BadRow(
      `its password hash cannot be used: ${cause} (--drop-bad-hashes imports it without a password)`,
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
  if (clear.length > MAX_CLEAR_LENGTH || isPlaceholder(clear)) {
    notes.push("its password is left behind: it is a placeholder, or damaged");
    return {};
  }
  return { clear };
}

/** Django's mark, and Unix's. In another file, what only begins like it may be someone's password. */
function meansNoPassword(text: string, format: string): boolean {
  return format === "django" ? text.startsWith("!") : /^(?:!(?:[A-Za-z\d]{40}|!)?|\*)$/.test(text);
}
