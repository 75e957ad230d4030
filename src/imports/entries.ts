import type * as z from "zod";
import type { Core } from "../core/core.ts";
import type { ImportRow, SourceRow } from "../core/features/transfer/import-row.ts";
import {
  emptyParts,
  type PortableAccount,
  portableAccountSchema,
} from "../core/features/transfer/portable-account.ts";
import { parseEmailAddress } from "../core/model/email-address.ts";
import { toRow } from "./columns.ts";
import type { Join } from "./joins.ts";
import { seemsHashed } from "./passwords.ts";
import type { PeopleFile } from "./people-file.ts";
import { BadRow, type Fields } from "./record.ts";
import { type Terms, toAccount } from "./to-account.ts";
import { holdsHash, withoutQuoted } from "./values.ts";

export type EntryOptions = Pick<Terms, "dropsBadHashes" | "asksOldLogin">;

/** Turns each record into an account, or into the reason why it is none. */
export async function* readEntries(
  core: Core,
  file: PeopleFile,
  options: EntryOptions,
  join: Join,
): AsyncGenerator<ImportRow> {
  const ownSchema = portableAccountSchema(core);
  const defaults = emptyParts(core);
  const terms = { ...options, format: file.format, isCsv: file.records.isCsv ?? false };

  async function foreignEntry(row: SourceRow, flat: Fields): Promise<ImportRow | undefined> {
    const read = await file.readPerson(flat);
    const person = read && join.complete(read);
    if (!person) {
      return read ? undefined : { ...row, outcome: "ignored" };
    }
    const { notes } = person;
    const { account: own, clearPassword } = toAccount(core, person, terms);
    // In Node 20, a literal that begins with a spread gives each object a shape of its own, which is slow.
    const account = { attributes: await file.readAttributes(flat), ...defaults, ...own };
    return { place: row.place, label: row.label, notes, account, clearPassword };
  }

  async function toEntry(place: string, fields: Fields): Promise<ImportRow | undefined> {
    let flat: Fields | undefined;
    let entry: ImportRow | undefined;
    try {
      flat = file.flatten(join.attach(fields));
      const row = { place, label: labelIn(flat ?? {}), notes: [] };
      if (!flat) {
        return { ...row, outcome: "ignored" };
      }
      entry =
        file.format === "foyer"
          ? ownEntry(row, ownSchema.safeParse(fields))
          : await foreignEntry(row, flat);
    } catch (error) {
      if (!(error instanceof BadRow)) {
        throw error;
      }
      entry = {
        place,
        label: labelIn(flat ?? fields),
        notes: [],
        outcome: "refused",
        cause: error.message,
      };
    }
    return entry && terms.isCsv && flat && mayHoldPassword(entry, flat)
      ? withoutValues(entry)
      : entry;
  }

  for await (const record of file.records.read()) {
    const { place } = record;
    const entry: ImportRow | undefined =
      "fault" in record
        ? { place, label: undefined, notes: [], outcome: "refused", cause: record.fault }
        : await toEntry(place, record.fields);
    if (entry) {
      yield entry;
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

function labelIn(fields: Fields): string | undefined {
  const row = toRow(fields);
  const label = row.get("email") ?? row.get("username") ?? row.get("id");
  return typeof label === "string" && !holdsHash(label) ? label.slice(0, 80) : undefined;
}

/** Whether there is something to report of a row in which, if its cells have shifted, any may be a password. */
function mayHoldPassword(entry: ImportRow, flat: Fields): boolean {
  if (entry.notes.length === 0 && !("cause" in entry)) {
    return false;
  }
  const row = toRow(flat);
  return (
    row.has("plainPassword") || (row.has("password") && !seemsHashed(String(row.get("password"))))
  );
}

function withoutValues(entry: ImportRow): ImportRow {
  return {
    ...entry,
    label: parseEmailAddress(entry.label ?? "")?.text,
    notes: entry.notes.map(withoutQuoted),
    ...("cause" in entry && { cause: withoutQuoted(entry.cause) }),
  };
}
