import type { ImportResult } from "../core/features/transfer/import-row.ts";
import { OperatorError } from "../platform/operator-error.ts";
import type { Scratch } from "../platform/scratch.ts";
import type { EntryOptions } from "./entries.ts";
import type { PeopleFile } from "./people-file.ts";
import type { Person } from "./person.ts";
import { BadRow } from "./record.ts";

// Where one person is spread over several rows, or over two files. Both take a pass of their own.

type Complete = EntryOptions["complete"];

type Gathered = Pick<Person, "passwordHash" | "identities">;

/** better-auth has a row for each of a user's sign-in methods, in any order. */
export async function joinRows(file: PeopleFile, scratch: Scratch): Promise<Complete> {
  const find = (person: Person): Gathered | undefined => recall(scratch, keyOf(person));

  for await (const { person } of peopleIn(file)) {
    const earlier = find(person);
    const gathered: Gathered = {
      passwordHash: earlier?.passwordHash ?? person.passwordHash,
      identities: [...(earlier?.identities ?? []), ...(person.identities ?? [])],
    };
    scratch.set(keyOf(person), JSON.stringify(gathered));
  }

  return (person) => {
    const gathered = find(person);
    scratch.set(keyOf(person), "null");
    return (
      gathered && {
        ...person,
        passwordHash: gathered.passwordHash,
        identities: gathered.identities ?? [],
      }
    );
  };
}

interface KeptHash {
  place: string;
  hash: string;
  id: string | undefined;
  email: string | undefined;
}

/** Auth0 exports the hashes apart from the users. */
export async function joinPasswords(hashes: PeopleFile, scratch: Scratch): Promise<Complete> {
  const find = (key: string): KeptHash | undefined => recall(scratch, `hash ${key}`);

  for await (const { place, person } of peopleIn(hashes, refuseFile)) {
    const { id, passwordHash: hash } = person;
    const email = person.email?.toLowerCase();
    const keys = hash ? [id && `id ${id}`, email && `email ${email}`] : [];
    for (const key of keys.filter((one) => one !== undefined)) {
      // What two hashes claim leads to neither.
      const isTaken = scratch.get(`hash ${key}`) !== undefined;
      scratch.set(`hash ${key}`, JSON.stringify(isTaken ? null : { place, hash, id, email }));
    }
  }

  return (person) => {
    const email = person.email?.toLowerCase();
    const linked = (person.identities ?? []).map((one) => `${one.provider}|${one.subject}`);
    const byId = [person.id, ...linked].map((id) => find(`id ${id}`)).find(Boolean);
    // Under two IDs, one address can be two people.
    const byEmail = find(`email ${email}`);
    const kept = byId ?? (person.id && byEmail?.id ? undefined : byEmail);
    if (!kept) {
      return person;
    }
    scratch.set(`used ${kept.hash}`, "1");
    if (kept.email && email && kept.email !== email) {
      throw new BadRow(`${kept.place} of the passwords has its ID, and another address`);
    }
    return { ...person, passwordHash: person.passwordHash ?? kept.hash };
  };
}

/** For after the import. */
export async function* unmatchedPasswords(
  hashes: PeopleFile,
  scratch: Scratch,
): AsyncGenerator<ImportResult> {
  for await (const { place, person } of peopleIn(hashes)) {
    if (person.passwordHash && !scratch.get(`used ${person.passwordHash}`)) {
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

/** Else its user would go in without a password, and a second run could not add it. */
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
      const person = await file.readPerson(record.fields);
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
