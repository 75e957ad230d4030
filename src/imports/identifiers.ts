import { parseEmailAddress } from "../core/model/email-address.ts";
import { parseUsername } from "../core/model/username.ts";
import type { Person } from "./person.ts";
import { quoted } from "./values.ts";

export interface Identifiers {
  email: string | null;
  username: string | null;
  /** Whether the username has taken the place of a bad address, which is what the source verified. */
  isStandIn: boolean;
  /** Why an address or a username is none. The person does without it, if they have another. */
  faults: string[];
}

/** As a spreadsheet's link and a mail program write one. */
const WRAPPED = /^mailto:(.+)$|^[^<>@]*<([^<>]+)>$/i;

/** Some systems let an address be the username. */
export function identifiersOf(person: Person, isCsv: boolean, notes: string[]): Identifiers {
  const given =
    person.email === undefined ? undefined : parseEmailAddress(bare(person.email, isCsv, notes));
  const username = parseUsername(person.username ?? "");
  const usernameAsEmail = username ? undefined : parseEmailAddress(person.username ?? "");
  const email = given ?? usernameAsEmail;
  const faults: string[] = [];
  const isStandIn = person.email !== undefined && !given;
  if (isStandIn) {
    faults.push(`${quoted(person.email)} is not an email address`);
  }
  const isAddress = usernameAsEmail !== undefined && usernameAsEmail.key === email?.key;
  // A username that repeats a bad address is the same fault.
  if (
    person.username !== undefined &&
    !username &&
    !isAddress &&
    (given || person.username !== person.email)
  ) {
    faults.push(`${quoted(person.username)} cannot be a username here`);
  }
  return { email: email?.text ?? null, username: username?.text ?? null, isStandIn, faults };
}

/** An address may begin with an apostrophe, but in CSV that is far more often a spreadsheet's mark. */
function bare(address: string, isCsv: boolean, notes: string[]): string {
  if (address.startsWith("'")) {
    notes.push(`its address begins with an apostrophe, which is ${isCsv ? "taken off" : "kept"}`);
    return isCsv ? address.replace(/^'|'$/g, "") : address;
  }
  const [, linked, bracketed] = WRAPPED.exec(address) ?? [];
  return linked ?? bracketed ?? address;
}

export function noteOnFault(fault: string, { email, username }: Identifiers): string {
  const other = (email && "its address") ?? (username && "its username") ?? "its provider";
  return `${fault}, so it signs in by ${other}`;
}

/** A row without one is not worth a pass over the file. */
export function hasIdentifier(person: Person): boolean {
  const { email, username } = identifiersOf(person, true, []);
  return email !== null || username !== null;
}
