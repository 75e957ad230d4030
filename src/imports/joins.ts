import { OperatorError } from "../platform/operator-error.ts";
import type { Scratch } from "../platform/scratch.ts";
import type { EntryOptions } from "./entries.ts";
import type { PeopleFile } from "./people-file.ts";
import type { Person } from "./person.ts";
import { BadRow } from "./record.ts";

// Where one person is spread over several rows, or over two files. Both take a pass of their own.

type Complete = EntryOptions["complete"];

type Gathered = Pick<Person, "passwordHash" | "identities">;

/** better-auth has a row for each of a user's ways in, in any order. */
export async function joinRows(file: PeopleFile, scratch: Scratch): Promise<Complete> {
  const find = (person: Person): Gathered | undefined =>
    JSON.parse(scratch.get(keyOf(person)) ?? "null") ?? undefined;

  for await (const person of peopleIn(file)) {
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

/** Auth0 exports the hashes apart from the users. */
export async function joinPasswords(hashes: PeopleFile, scratch: Scratch): Promise<Complete> {
  for await (const person of peopleIn(hashes, refuseFile)) {
    if (person.passwordHash) {
      scratch.set(`hash ${person.id ?? person.email?.toLowerCase()}`, person.passwordHash);
    }
  }
  return (person) => {
    const keys = [
      person.id,
      ...(person.identities ?? []).map((one) => `${one.provider}|${one.subject}`),
      person.email?.toLowerCase(),
    ];
    const hash = keys.map((key) => key && scratch.get(`hash ${key}`)).find(Boolean);
    return { ...person, passwordHash: person.passwordHash ?? hash };
  };
}

function keyOf({ id, email }: Person): string {
  return `person ${id} ${email}`;
}

/** Else its user would go in without a password, and a second run could not add it. */
function refuseFile(line: number, cause: string): never {
  throw new OperatorError(`line ${line} of the file of passwords cannot be read: ${cause}`);
}

/** A bad row is left out, unless `onBadRow` throws. The import itself reports it. */
async function* peopleIn(
  file: PeopleFile,
  onBadRow?: (line: number, cause: string) => void,
): AsyncGenerator<Person> {
  for await (const record of file.records.read()) {
    try {
      if ("fault" in record) {
        throw new BadRow(record.fault);
      }
      yield* [(await file.readPerson(record.fields)) ?? []].flat();
    } catch (error) {
      if (!(error instanceof BadRow)) {
        throw error;
      }
      onBadRow?.(record.line, error.message);
    }
  }
}
