import { tidyBase32 } from "../../core/steps/mfa/totp.ts";
import { cellText, withoutFormulaMark } from "../cells.ts";
import type { Column, Row } from "../columns.ts";
import { toTime } from "../dates.ts";
import { isFactorTurnedOff } from "../left-behind.ts";
import { asHash, type Person, type SourceGroup, type SourcePassword } from "../person.ts";
import { BadValue, isObject } from "../record.ts";
import { orNote, quoted, toJson, toList, toText } from "../values.ts";
import type { Reading } from "./source.ts";
import { isBlocked, isDeleted, isVerified } from "./standing.ts";

/**
 * What all formats have in common. Undefined for someone who was deleted. A value that cannot be read
 * costs only itself, unless it may be what keeps the person out.
 */
export function readColumns(row: Row, reading: Reading): Person | undefined {
  if (isDeleted(row)) {
    return undefined;
  }
  const notes: string[] = [];
  const text = (column: Column, what: string = column): string | undefined => {
    const cell = row.get(column);
    return cell === undefined ? undefined : orNote(notes, what, () => cellText(cell, what));
  };
  const names = (): string[] =>
    [text("firstName", "name"), text("lastName", "name")].flatMap((one) => one ?? []);
  const totpSecret = text("totpSecret", "second factor");
  return {
    id: orNote(notes, "ID", () => idIn(row.get("id"))),
    email: text("email", "address"),
    username: text("username"),
    name: text("name") ?? (names().join(" ") || undefined),
    language: text("language"),
    isVerified: isVerified(row, notes),
    isBlocked: isBlocked(row, reading, notes),
    createdAt: orNote(notes, "date", () => toTime(row.get("created"), reading.dateOrder)),
    groups: orNote(notes, "list of groups", () => groupsIn(row.get("groups"))) ?? [],
    permissions: [],
    password: passwordIn(row),
    hasPassword: undefined,
    totpSecret: totpSecret && !isFactorTurnedOff(row.fields) ? tidySecret(totpSecret) : undefined,
    identities: [],
    isApiAccount: false,
    notes,
  };
}

function idIn(cell: unknown): string | undefined {
  // As MongoDB exports it, and as a column of numbers with a gap comes out of pandas.
  return cellText(isObject(cell) ? cell.$oid : cell, "ID")?.replace(/^(\d+)\.0$/, "$1");
}

export function passwordIn(row: Row): SourcePassword | undefined {
  const hash = asHash(toText(row.get("passwordHash"), "password hash")?.replace(/^'/, ""));
  const form = row.get("plainPassword") === undefined ? "either" : "clear";
  const cell = row.get(form === "clear" ? "plainPassword" : "password");
  if (hash || toText(cell, "password") === undefined) {
    return hash;
  }
  // Not trimmed, as space is a part of a password.
  return { text: withoutFormulaMark(String(cell)), form };
}

/** A URI has parameters of its own. */
export function tidySecret(secret: string): string {
  return secret.startsWith("otpauth://") ? secret : tidyBase32(secret);
}

function groupsIn(cell: unknown): SourceGroup[] {
  const isPlain = typeof cell === "string" && !cell.startsWith("[");
  const names = isPlain ? splitNames(withoutFormulaMark(cell)) : toJson(cell ?? [], "groups");
  if (!Array.isArray(names)) {
    throw new BadValue(`${quoted(cell)} is not a list`);
  }
  return toList(names, "list").flatMap((given) => {
    const name = toText(isObject(given) ? given.name : given, "group");
    return name ? { name } : [];
  });
}

/** PostgreSQL writes an array as `{staff,"night shift"}`. */
function splitNames(cell: string): string[] {
  const inBraces = /^\{(.*)\}$/.exec(cell)?.[1];
  return inBraces?.split(",").map((name) => name.replace(/^"(.*)"$/, "$1")) ?? cell.split(/[,;|]/);
}
