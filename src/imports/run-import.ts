import type { Core } from "../core/core.ts";
import { importAccounts, type Result } from "../core/transfer/import-accounts.ts";
import { openScratch, type Scratch } from "../platform/scratch.ts";
import type { DateOrder } from "./dates.ts";
import { type EntryOptions, readEntries } from "./entries.ts";
import type { FirebaseParameters } from "./formats/format.ts";
import type { Format } from "./formats/names.ts";
import { joinPasswords, joinRows, unmatchedPasswords } from "./joins.ts";
import { openPeopleFile, type PeopleFile } from "./people-file.ts";

export interface ImportRequest {
  path: string;
  format: Format | undefined;
  encoding: string | undefined;
  dateOrder: DateOrder | undefined;
  /** A second file, with the hashes of the first one's people. */
  passwordsPath: string | undefined;
  firebase: FirebaseParameters | undefined;
  dropsBadHashes: boolean;
  isDryRun: boolean;
}

export interface Import extends Pick<PeopleFile, "format" | "remarks" | "progress"> {
  /** Nothing is written until these are read. */
  results: AsyncGenerator<Result>;
}

/** Throws an OperatorError for a file that cannot be read at all. */
export async function prepareImport(core: Core, request: ImportRequest): Promise<Import> {
  const { path, passwordsPath, dateOrder, firebase, dropsBadHashes, isDryRun } = request;
  const reading = { now: core.clock.now(), dateOrder, firebase };
  const file = await openPeopleFile(path, request, reading);
  const hashes = passwordsPath && (await openPeopleFile(passwordsPath, {}, reading));

  async function join(scratch: Scratch): Promise<EntryOptions["complete"]> {
    if (hashes) {
      return joinPasswords(hashes, scratch);
    }
    return file.format === "better-auth" ? joinRows(file, scratch) : (person) => person;
  }

  async function* results(): AsyncGenerator<Result> {
    const scratch = await openScratch();
    try {
      const entries = readEntries(core, file, { dropsBadHashes, complete: await join(scratch) });
      yield* importAccounts(core, entries, { seen: scratch, isDryRun });
      yield* hashes ? unmatchedPasswords(hashes, scratch) : [];
    } finally {
      scratch.close();
    }
  }
  return { ...file, results: results() };
}
