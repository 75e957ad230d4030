import type { Fields } from "./record.ts";

/** What each thing is called, without case or punctuation. An earlier name goes before a later. */
const NAMES = {
  id: "userid id uuid uid accountid idoid oid",
  email: "email emailaddress mail mailaddress emailadresse mailadresse primaryemail useremail",
  username: "username login loginname user benutzername",
  name: "name fullname displayname",
  firstName: "firstname givenname forename vorname",
  lastName: "lastname familyname surname nachname",
  passwordHash:
    "passwordhash encryptedpassword hashedpassword passworddigest pwhash hash password passwort",
  verified:
    "emailverified isemailverified verifiedemail verified isverified emailconfirmed confirmed",
  verifiedAt: "emailconfirmedat emailverifiedat confirmedat verifiedat",
  blocked: "blocked isblocked disabled isdisabled banned suspended",
  enabled: "enabled isenabled active isactive",
  blockedUntil: "banneduntil banexpires",
  state: "state status",
  deleted: "deleted isdeleted",
  deletedAt: "deletedat",
  created:
    "createdat created createdon createddate creationdate datecreated datejoined joined registered signupdate erstellt",
  groups: "groups group",
  language: "language locale",
  totpSecret: "totpsecret",
};

export type Column = keyof typeof NAMES;

const COLUMNS = new Map(
  Object.entries(NAMES).flatMap(([column, names]) =>
    names.split(" ").map((name) => [name, column as Column]),
  ),
);

/** Any line above the data is tried as the header, and the search for brackets is not linear. */
const MAX_HEADER_LENGTH = 1000;

function plain(header: string): string {
  return header
    .slice(0, MAX_HEADER_LENGTH)
    .toLowerCase()
    .replace(/\(.*\)/, "")
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export function columnFor(header: string): Column | undefined {
  return COLUMNS.get(plain(header));
}

/** A flat record, by its columns however they are spelt. */
export interface Row {
  /** Undefined for a cell that is empty. */
  get(column: Column): unknown;
  /** Of the first column that is there, even if it is empty. */
  first(column: Column): unknown;
  has(column: Column): boolean;
  /** By a name in lower case without punctuation. */
  named(name: string): unknown;
  hasNamed(name: string): boolean;
}

const NAME_LISTS = new Map(
  Object.entries(NAMES).map(([column, names]) => [column, names.split(" ")]),
);

/** As databases export nothing. */
const EMPTY = new Set<unknown>([null, "", "NULL", "null", "\\N", "0000-00-00 00:00:00"]);

export function isEmptyCell(cell: unknown): boolean {
  return cell === undefined || EMPTY.has(cell);
}

export function toRow(fields: Fields): Row {
  const cells = new Map<string, unknown>();
  for (const [header, value] of Object.entries(fields)) {
    const name = plain(header);
    // "Email" goes before "Email (manager)".
    if (!header.includes("(") || !cells.has(name)) {
      cells.set(name, value);
    }
  }
  const namesOf = (column: Column): string[] => NAME_LISTS.get(column) ?? [];
  const named = (name: string): unknown => {
    const cell = cells.get(name);
    return isEmptyCell(cell) ? undefined : cell;
  };

  return {
    get(column: Column): unknown {
      const name = namesOf(column).find((one) => named(one) !== undefined);
      return name && cells.get(name);
    },
    first: (column) => named(namesOf(column).find((name) => cells.has(name)) ?? ""),
    has: (column) => namesOf(column).some((name) => cells.has(name)),
    named,
    hasNamed: (name) => cells.has(name),
  };
}
