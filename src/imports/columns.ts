import { memoize } from "../platform/memoize.ts";
import type { Fields } from "./record.ts";

/** What each thing is called, without case or punctuation. An earlier name goes before a later. */
const NAMES = {
  id: "userid id uuid uid accountid idoid oid",
  email:
    "email emailaddress mail mailaddress emailadresse mailadresse primaryemail primaryemailaddress useremail",
  username: "username login loginname userlogin user benutzername",
  name: "name fullname displayname",
  firstName: "firstname givenname forename vorname",
  lastName: "lastname familyname surname nachname",
  passwordHash:
    "passwordhash encryptedpassword hashedpassword passworddigest cryptedpassword pwhash hash",
  /** A hash, or the password itself. */
  password: "password passwort userpass userpassword passwd",
  plainPassword: "plainpassword plaintextpassword clearpassword cleartextpassword",
  verified:
    "emailverified isemailverified verifiedemail verified isverified emailconfirmed confirmed",
  verifiedAt: "emailconfirmedat emailverifiedat confirmedat verifiedat",
  blocked:
    "blocked isblocked disabled isdisabled banned isbanned suspended issuspended locked islocked accountlocked deactivated",
  blockedAt: "blockedat disabledat bannedat suspendedat lockedat deactivatedat",
  enabled: "enabled isenabled active isactive accountenabled accountnonlocked",
  blockedUntil:
    "banneduntil banexpires blockeduntil suspendeduntil lockeduntil lockoutend lockoutenddateutc",
  state: "state status",
  deleted: "deleted isdeleted isremoved",
  deletedAt: "deletedat deletedon deleteddate removedat discardedat",
  created:
    "createdat created createdon createddate creationdate datecreated datejoined joined registered userregistered signupdate erstellt",
  groups: "groups group",
  language: "language locale",
  totpSecret: "totpsecret",
};

export type Column = keyof typeof NAMES;

/** Of these, each one counts. Of any other, only the first does. */
export const ADDED_UP: Column[] = ["blocked", "blockedAt", "enabled", "deleted", "deletedAt"];

const NAME_LISTS = new Map(
  Object.entries(NAMES).map(([column, names]) => [column as Column, names.split(" ")]),
);

const COLUMNS = new Map(
  [...NAME_LISTS].flatMap(([column, names]) => names.map((name) => [name, column])),
);

/** Any line above the data is tried as the header, and the search for brackets is not linear. */
const MAX_HEADER_LENGTH = 1000;

/** In lower case, without punctuation and what stands in brackets. */
export const plainName: (header: string) => string = memoize((header) =>
  header
    .slice(0, MAX_HEADER_LENGTH)
    .toLowerCase()
    .replace(/\(.*\)/, "")
    .replace(/[^\p{L}\p{N}]/gu, ""),
);

export function columnFor(header: string): Column | undefined {
  return COLUMNS.get(plainName(header));
}

/** A flat record, by its columns however they are spelt. */
export interface Row {
  fields: Fields;
  /** Undefined for a cell that is empty. */
  get(column: Column): unknown;
  /** Of every column that says this, and is not empty. */
  all(column: Column): unknown[];
  /** Of the first column that is there, even if it is empty. */
  first(column: Column): unknown;
  has(column: Column): boolean;
  /** By a plain name. */
  named(name: string): unknown;
  hasNamed(name: string): boolean;
}

/** As databases export nothing. */
const EMPTY = new Set<unknown>([null, "", "NULL", "null", "\\N", "0000-00-00 00:00:00"]);

export function isEmptyCell(cell: unknown): boolean {
  return cell === undefined || EMPTY.has(cell);
}

export function toRow(fields: Fields): Row {
  const cells = new Map<string, unknown>();
  /** Most columns are not there, and each has several names to look for. */
  const present = new Set<Column | undefined>();
  for (const header of Object.keys(fields)) {
    const name = plainName(header);
    // "Email" goes before "Email (manager)".
    if (!header.includes("(") || !cells.has(name)) {
      cells.set(name, fields[header]);
      present.add(COLUMNS.get(name));
    }
  }
  const namesOf = (column: Column): string[] =>
    (present.has(column) && NAME_LISTS.get(column)) || [];
  const named = (name: string): unknown => {
    const cell = cells.get(name);
    return isEmptyCell(cell) ? undefined : cell;
  };
  const isFilled = (name: string): boolean => named(name) !== undefined;

  return {
    fields,
    get: (column) => named(namesOf(column).find(isFilled) ?? " "),
    all: (column) => namesOf(column).filter(isFilled).map(named),
    first: (column) => named(namesOf(column).find((name) => cells.has(name)) ?? " "),
    has: (column) => present.has(column),
    named,
    hasNamed: (name) => cells.has(name),
  };
}

/** A copy without the fields that would be read as one of these columns. */
export function without(fields: Fields, ...columns: (Column | undefined)[]): Fields {
  const kept: Fields = {};
  // It runs for each row, and `fromEntries` is slower.
  for (const header of Object.keys(fields)) {
    if (header !== "__proto__" && !columns.includes(columnFor(header))) {
      kept[header] = fields[header];
    }
  }
  return kept;
}
