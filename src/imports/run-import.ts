import type { Core } from "../core/core.ts";
import { type ImportOptions, importAccounts } from "../core/features/transfer/import-accounts.ts";
import type { ImportResult, ImportRow } from "../core/features/transfer/import-row.ts";
import type { TestLogin } from "../core/features/transfer/test-login.ts";
import { testLogin } from "../core/features/transfer/test-login.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { openScratch, type Scratch } from "../platform/scratch.ts";
import { checkTargets } from "./check-map.ts";
import type { ColumnMap } from "./column-map.ts";
import type { DateOrder } from "./dates.ts";
import { type EntryOptions, readEntries } from "./entries.ts";
import type { Format } from "./format-names.ts";
import type { FirebaseParameters } from "./formats/source.ts";
import { SOURCES } from "./formats/sources.ts";
import { NO_JOIN, openJoin, unmatchedPasswords } from "./joins.ts";
import { LIMITS } from "./limits.ts";
import { openPeopleFile, type PeopleFile } from "./people-file.ts";

export interface ImportRequest extends EntryOptions, ImportOptions {
  path: string;
  format: Format | undefined;
  encoding: string | undefined;
  dateOrder: DateOrder | undefined;
  map?: ColumnMap;
  /** A second file, with the hashes of the first one's people. */
  passwordsPath: string | undefined;
  firebase: FirebaseParameters | undefined;
  testLogin: TestLogin | undefined;
}

export interface Import extends Pick<PeopleFile, "format" | "remarks" | "progress"> {
  /** How many the whole list has, where the file is a page that says so. */
  total: number | undefined;
  /** Nothing is written until these are read. */
  results: AsyncGenerator<ImportResult>;
}

/** Throws an OperatorError for a file that cannot be read at all, or fails its test login. */
export async function prepareImport(core: Core, request: ImportRequest): Promise<Import> {
  const { path, passwordsPath, dateOrder, firebase, dropsBadHashes, asksOldLogin } = request;
  const options = { dropsBadHashes, asksOldLogin };
  checkTargets(request.map ?? [], core.attributes);
  const reading = { now: core.clock.now(), dateOrder, firebase };
  const file = await openPeopleFile(path, request, reading, core.attributes);
  const hashes = passwordsPath ? await openPeopleFile(passwordsPath, {}, reading) : undefined;
  await checkHasPerson(path, file.format, readEntries(core, file, options, NO_JOIN));

  async function entries(scratch: Scratch): Promise<AsyncIterable<ImportRow>> {
    return readEntries(core, file, options, await openJoin(file, hashes, scratch));
  }

  async function* results(): AsyncGenerator<ImportResult> {
    const scratch = await openScratch();
    try {
      yield* importAccounts(core, await entries(scratch), scratch, request);
      yield* hashes ? unmatchedPasswords(hashes, scratch) : [];
    } finally {
      scratch.close();
    }
  }

  async function test(login: TestLogin): Promise<string> {
    const scratch = await openScratch();
    const fault = await entries(scratch)
      .then((all) => testLogin(core, all, scratch, login, request))
      .finally(scratch.close);
    if (fault) {
      throw new OperatorError(`the test login failed, and nothing was imported: ${fault}`);
    }
    return `The password of ${login.identifier} ${asksOldLogin ? "is right" : "matches its hash"}.`;
  }

  const remarks = [...file.remarks];
  if (asksOldLogin && core.settings.oldLoginURL === undefined) {
    remarks.push(
      "FOYER_OLD_LOGIN_URL is not set here. Until the server has that setting, it cannot check these passwords.",
    );
  } else if (!asksOldLogin && SOURCES[file.format].keepsHashes) {
    remarks.push(
      "It has no password hashes. People keep their passwords only with --ask-old-login.",
    );
  }
  if (request.testLogin) {
    remarks.push(await test(request.testLogin));
  } else if (firebase) {
    remarks.push("A wrong Firebase key shows only at a sign-in; --test-login checks it first.");
  }
  return { ...file, remarks, total: file.records.total, results: results() };
}

/** The wrong file would else be reported line by line, for as long as it is. */
async function checkHasPerson(
  path: string,
  format: Format,
  entries: AsyncIterable<ImportRow>,
): Promise<void> {
  let first: string | undefined;
  let refusals = 0;
  for await (const entry of entries) {
    if ("account" in entry) {
      return;
    }
    if (entry.outcome === "refused") {
      first ??= `${entry.place}: ${entry.cause}`;
      refusals++;
    }
    if (refusals === LIMITS.refusedInARow) {
      throw new OperatorError(
        `nothing was imported, as the first ${refusals} rows of ${path} are all refused, like ${first}`,
      );
    }
  }
  if (refusals === 0) {
    throw new OperatorError(`${path} has no person in it, if it is read as ${format}`);
  }
}
