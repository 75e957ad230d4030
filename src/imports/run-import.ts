import type { Core } from "../core/core.ts";
import { importAccounts } from "../core/features/transfer/import-accounts.ts";
import type { ImportResult, ImportRow } from "../core/features/transfer/import-row.ts";
import type { TestLogin } from "../core/features/transfer/test-login.ts";
import { testLogin } from "../core/features/transfer/test-login.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { openScratch, type Scratch } from "../platform/scratch.ts";
import type { DateOrder } from "./dates.ts";
import { type EntryOptions, readEntries } from "./entries.ts";
import type { Format } from "./formats/names.ts";
import type { FirebaseParameters } from "./formats/reading.ts";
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
  testLogin: TestLogin | undefined;
  dropsBadHashes: boolean;
  asksOldLogin: boolean;
  isDryRun: boolean;
}

export interface Import extends Pick<PeopleFile, "format" | "remarks" | "progress"> {
  /** Nothing is written until these are read. */
  results: AsyncGenerator<ImportResult>;
}

/** Throws an OperatorError for a file that cannot be read at all, or fails its test login. */
export async function prepareImport(core: Core, request: ImportRequest): Promise<Import> {
  const { path, passwordsPath, dateOrder, firebase, dropsBadHashes, isDryRun } = request;
  const reading = { now: core.clock.now(), dateOrder, firebase };
  const file = await openPeopleFile(path, request, reading, core.attributes);
  const hashes = passwordsPath && (await openPeopleFile(passwordsPath, {}, reading));

  async function join(scratch: Scratch): Promise<EntryOptions["complete"]> {
    if (hashes) {
      return joinPasswords(hashes, scratch);
    }
    return file.format === "better-auth" ? joinRows(file, scratch) : (person) => person;
  }

  async function entries(scratch: Scratch): Promise<AsyncIterable<ImportRow>> {
    return readEntries(core, file, {
      dropsBadHashes,
      asksOldLogin: request.asksOldLogin,
      complete: await join(scratch),
    });
  }

  async function* results(): AsyncGenerator<ImportResult> {
    const scratch = await openScratch();
    try {
      yield* importAccounts(core, await entries(scratch), { seen: scratch, isDryRun });
      yield* hashes ? unmatchedPasswords(hashes, scratch) : [];
    } finally {
      scratch.close();
    }
  }

  async function test(login: TestLogin): Promise<string> {
    const scratch = await openScratch();
    const fault = await entries(scratch)
      .then((all) => testLogin(core, all, scratch, login))
      .finally(scratch.close);
    if (fault) {
      throw new OperatorError(`the test login failed, and nothing was imported: ${fault}`);
    }
    return `The password of ${login.identifier} fits its hash.`;
  }

  const remarks = [...file.remarks];
  if (request.testLogin) {
    remarks.push(await test(request.testLogin));
  } else if (firebase) {
    remarks.push("A wrong Firebase key shows only at a sign-in; --test-login checks it first.");
  }
  return { ...file, remarks, results: results() };
}
