import type * as z from "zod";
import type { Core } from "../core/core.ts";
import type { ImportRow, SourceRow } from "../core/features/transfer/import-row.ts";
import {
  emptyParts,
  type PortableAccount,
  portableAccountSchema,
} from "../core/features/transfer/portable-account.ts";
import { oldLoginMark } from "../core/methods/password/old-login-mark.ts";
import { toRow } from "./columns.ts";
import type { PeopleFile } from "./people-file.ts";
import type { Person } from "./person.ts";
import { BadRow, type Fields, isObject } from "./record.ts";
import { toAccount } from "./to-account.ts";
import { holdsHash } from "./values.ts";

export interface EntryOptions {
  dropsBadHashes: boolean;
  asksOldLogin: boolean;
  /** Adds what other rows hold about a person. Undefined if an earlier row stood for them. */
  complete(person: Person): Person | undefined;
}

/** Turns each record into an account, or into the reason why it is none. */
export async function* readEntries(
  core: Core,
  file: PeopleFile,
  options: EntryOptions,
): AsyncGenerator<ImportRow> {
  const ownSchema = portableAccountSchema(core);
  const foreign = { ...options, defaults: emptyParts(core) };
  for await (const record of file.records.read()) {
    const { place } = record;
    if ("fault" in record) {
      yield { place, label: undefined, notes: [], outcome: "refused", cause: record.fault };
      continue;
    }
    const row = { place, label: labelIn(record.fields), notes: [] };
    try {
      const entry =
        file.format === "foyer"
          ? ownEntry(row, ownSchema.safeParse(record.fields))
          : await foreignEntry(core, file, foreign, row, record.fields);
      yield* entry ? [entry] : [];
    } catch (error) {
      if (!(error instanceof BadRow)) {
        throw error;
      }
      yield { ...row, outcome: "refused", cause: error.message };
    }
  }
}

function ownEntry(row: SourceRow, parsed: z.ZodSafeParseResult<PortableAccount>): ImportRow {
  if (parsed.success) {
    return { place: row.place, label: row.label, notes: row.notes, account: parsed.data };
  }
  const key = parsed.error.issues[0]?.path.join(".");
  throw new BadRow(
    key === "foyer" ? "it is not from this or an earlier Foyer" : `its ${key} is not valid`,
  );
}

async function foreignEntry(
  core: Core,
  file: PeopleFile,
  { dropsBadHashes, asksOldLogin, complete, defaults }: EntryOptions & { defaults: object },
  row: SourceRow,
  fields: Fields,
): Promise<ImportRow | undefined> {
  const read = await file.readPerson(fields);
  if (!read) {
    return { ...row, outcome: "ignored" };
  }
  const person = complete(read);
  if (!person) {
    return undefined;
  }
  const notes = [...(person.notes ?? [])];
  const own = toAccount(core, person, { format: file.format, dropsBadHashes }, notes);
  if (asksOldLogin && own.email) {
    own.passwordHash ??= oldLoginMark(own.email);
  }
  // In Node 20, a literal that begins with a spread gives each object a shape of its own, which is slow.
  const account = { attributes: await file.readAttributes(fields), ...defaults, ...own };
  return { place: row.place, label: row.label, notes, account };
}

function labelIn(fields: Fields): string | undefined {
  const row = toRow(isObject(fields.fields) ? fields.fields : fields);
  const label = row.get("email") ?? row.get("username") ?? row.get("id");
  return typeof label === "string" && !holdsHash(label) ? label.slice(0, 80) : undefined;
}
