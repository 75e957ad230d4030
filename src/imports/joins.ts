import type { ImportResult } from "../core/features/transfer/import-row.ts";
import { OperatorError } from "../platform/operator-error.ts";
import type { Scratch } from "../platform/scratch.ts";
import { SOURCES } from "./formats/sources.ts";
import { FACTOR_LEFT } from "./left-behind.ts";
import { LIMITS } from "./limits.ts";
import type { PeopleFile } from "./people-file.ts";
import type { Person, SourcePassword } from "./person.ts";
import { BadRow, type Fields } from "./record.ts";

// Where one person is spread over several records, or over two files. Each takes a pass of its own.

export interface Join {
  /** Adds the records that belong to this one. Throws a BadRow. */
  attach(fields: Fields): Fields;
  /** Adds what other rows hold about a person. Undefined if an earlier row stood for them. */
  complete(person: Person): Person | undefined;
}

export const NO_JOIN: Join = { attach: (fields) => fields, complete: (person) => person };

export async function openJoin(
  file: PeopleFile,
  hashes: PeopleFile | undefined,
  scratch: Scratch,
): Promise<Join> {
  const attach = (await file.hasRelated()) ? await joinRelated(file, scratch) : NO_JOIN.attach;
  if (hashes) {
    return { attach, complete: await joinPasswords(hashes, scratch) };
  }
  const hasRowPerMethod = file.format === "better-auth" || file.format === "authjs";
  return { attach, complete: hasRowPerMethod ? await joinRows(file, scratch) : NO_JOIN.complete };
}

/** A record that cannot be read may be someone's second factor, so it stops the import. */
async function joinRelated(
  { format, records }: PeopleFile,
  scratch: Scratch,
): Promise<Join["attach"]> {
  const { relation } = SOURCES[format];
  for await (const record of (records.readRelated ?? records.read)()) {
    if ("fault" in record && records.readRelated) {
      throw new OperatorError(`${record.place} cannot be read: ${record.fault}`);
    }
    const key = "fields" in record && relation?.keyOf(record.fields);
    if (key) {
      append(scratch, `related ${key}`, record.fields);
    }
  }
  return (fields) => relation?.attach(fields, (key) => listOf(scratch, `related ${key}`)) ?? fields;
}

type Gathered = Pick<Person, "password" | "identities" | "notes">;

/** There is a row for each of a user's sign-in methods, in any order. */
async function joinRows(file: PeopleFile, scratch: Scratch): Promise<Join["complete"]> {
  for await (const { person } of peopleIn(file)) {
    const { password, identities, notes } = person;
    append(scratch, keyOf(person), { password, identities, notes });
  }
  return (person) => {
    const rows = listOf<Gathered>(scratch, keyOf(person));
    scratch.set(keyOf(person), "0");
    return rows.length === 0
      ? undefined
      : {
          ...person,
          password: rows.find(({ password }) => password)?.password,
          identities: rows.flatMap(({ identities }) => identities),
          notes: [...new Set(rows.flatMap(({ notes }) => notes))],
        };
  };
}

function append(scratch: Scratch, key: string, item: object): void {
  const count = Number(scratch.get(key) ?? 0);
  scratch.set(`${count} of ${key}`, JSON.stringify(item));
  scratch.set(key, String(count + 1));
}

function listOf<Item>(scratch: Scratch, key: string): Item[] {
  const length = Number(scratch.get(key) ?? 0);
  if (length > LIMITS.listItems) {
    throw new BadRow(`over ${LIMITS.listItems} rows belong to it`);
  }
  return Array.from({ length }, (_, index) =>
    JSON.parse(scratch.get(`${index} of ${key}`) ?? "{}"),
  );
}

interface KeptHash {
  place: string;
  password: SourcePassword | undefined;
  totpSecret: string | undefined;
  id: string | undefined;
  email: string | undefined;
}

/** Auth0 and Clerk export the hashes apart from what else they know of their users. */
async function joinPasswords(hashes: PeopleFile, scratch: Scratch): Promise<Join["complete"]> {
  const find = (key: string): KeptHash | undefined => recall(scratch, `hash ${key}`);

  for await (const { place, person } of peopleIn(hashes, refuseFile)) {
    const { id, password, totpSecret } = person;
    const email = person.email?.toLowerCase();
    const keys = password || totpSecret ? [id && `id ${id}`, email && `email ${email}`] : [];
    for (const key of keys.filter((one) => one !== undefined)) {
      // What two hashes claim leads to neither.
      const isTaken = scratch.get(`hash ${key}`) !== undefined;
      scratch.set(
        `hash ${key}`,
        JSON.stringify(isTaken ? null : { place, password, totpSecret, id, email }),
      );
    }
  }

  return (person) => {
    const email = person.email?.toLowerCase();
    const linked = person.identities.map((one) => `${one.provider}|${one.subject}`);
    const byId = [person.id, ...linked].map((id) => find(`id ${id}`)).find(Boolean);
    // Under two IDs, one address can be two people.
    const byEmail = find(`email ${email}`);
    const kept = byId ?? (person.id && byEmail?.id ? undefined : byEmail);
    if (!kept) {
      return person;
    }
    scratch.set(`used ${kept.place}`, "1");
    if (kept.email && email && kept.email !== email) {
      throw new BadRow(`${kept.place} of the passwords has its ID, but another email address`);
    }
    const totpSecret = person.totpSecret ?? kept.totpSecret;
    // The users' file may have said that there is a second factor, and lacked its secret.
    const notes = person.notes.filter((note) => !(kept.totpSecret && note.startsWith(FACTOR_LEFT)));
    return { ...person, password: person.password ?? kept.password, totpSecret, notes };
  };
}

/** For after the import. */
export async function* unmatchedPasswords(
  hashes: PeopleFile,
  scratch: Scratch,
): AsyncGenerator<ImportResult> {
  for await (const { place, person } of peopleIn(hashes)) {
    if (person.password && !scratch.get(`used ${place}`)) {
      const cause = "this hash matches none of the users";
      yield { place, label: "of the passwords", notes: [], outcome: "refused", cause };
    }
  }
}

/** A stored `null` marks a key that is spent. */
function recall<Value>(scratch: Scratch, key: string): Value | undefined {
  return JSON.parse(scratch.get(key) ?? "null") ?? undefined;
}

function keyOf({ id, email }: Person): string {
  return `person ${id} ${email}`;
}

/** Else its user would go in without a password, and nothing would say why. */
function refuseFile(place: string, cause: string): never {
  throw new OperatorError(`${place} of the file of passwords cannot be read: ${cause}`);
}

/** A bad row is left out, unless `onBadRow` throws. The import itself reports it. */
async function* peopleIn(
  file: PeopleFile,
  onBadRow?: (place: string, cause: string) => void,
): AsyncGenerator<{ place: string; person: Person }> {
  for await (const record of file.records.read()) {
    try {
      if ("fault" in record) {
        throw new BadRow(record.fault);
      }
      const flat = file.flatten(record.fields);
      const person = flat && (await file.readPerson(flat));
      if (person) {
        yield { place: record.place, person };
      }
    } catch (error) {
      if (!(error instanceof BadRow)) {
        throw error;
      }
      onBadRow?.(record.place, error.message);
    }
  }
}
