import { open, rm } from "node:fs/promises";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Command, Option } from "commander";
import type { Core } from "../core/core.ts";
import { exportAccounts } from "../core/features/transfer/export-accounts.ts";
import type { PortableAccount } from "../core/features/transfer/portable-account.ts";
import { causeOf, codeOf, OperatorError } from "../platform/operator-error.ts";
import { withExistingCore } from "./with-core.ts";

type Format = "ndjson" | "csv";

type Accounts = AsyncIterable<PortableAccount>;

export function exportCommand(): Command {
  const format = new Option("--format <format>", "by default csv for a .csv file, else ndjson");
  return new Command("export")
    .description("write every account: as NDJSON with its secrets, or as CSV without")
    .argument("[file]", "a new file, private to you; else standard output")
    .addOption(format.choices(["ndjson", "csv"]))
    .action((path: string | undefined, options: { format?: Format }) => {
      const chosen = options.format ?? (/\.csv$/i.test(path ?? "") ? "csv" : "ndjson");
      return withExistingCore((core) =>
        path ? toFile(core, chosen, path) : toOutput(core, chosen),
      );
    });
}

/** A reader that has had enough, like `head`, is no fault. */
function toOutput(core: Core, format: Format): Promise<void> {
  return write(core, format, process.stdout).catch((error) => {
    if (codeOf(error) !== "EPIPE") {
      throw error;
    }
  });
}

async function toFile(core: Core, format: Format, path: string): Promise<void> {
  if (/\.gz$/i.test(path)) {
    throw new OperatorError(`an export is not compressed; run: foyer export | gzip > ${path}`);
  }
  const file = await open(path, "wx", 0o600).catch((error) => {
    throw new OperatorError(
      `cannot write ${path}: ${codeOf(error) === "EEXIST" ? "it exists already" : causeOf(error)}`,
    );
  });
  await write(core, format, file.createWriteStream({ flush: true })).catch(async (error) => {
    // Half an export must not pass for a whole one.
    await rm(path, { force: true });
    throw new OperatorError(`cannot write ${path}: ${causeOf(error)}`);
  });
}

async function write(core: Core, format: Format, output: Writable): Promise<void> {
  if (format === "ndjson") {
    return pipeline(toLines(exportAccounts(core)), output);
  }
  const { stringify } = await import("csv-stringify");
  // The BOM tells Excel that it is UTF-8.
  const csv = stringify({
    header: true,
    columns: Object.keys(COLUMNS),
    bom: true,
    escape_formulas: true,
    quoted_match: /[;\t]/,
  });
  return pipeline(toRows(exportAccounts(core)), csv, output);
}

async function* toLines(accounts: Accounts): AsyncGenerator<string> {
  for await (const account of accounts) {
    yield `${JSON.stringify(account)}\n`;
  }
}

const COLUMNS: Record<string, (account: PortableAccount) => string | null> = {
  id: ({ accountID }) => accountID,
  email: ({ email }) => email,
  email_verified: ({ emailVerified }) => String(emailVerified !== null),
  username: ({ username }) => username,
  name: ({ name }) => name,
  language: ({ language }) => language,
  state: ({ state }) => state,
  groups: ({ groups }) => groups.map(({ name }) => name).join(","),
  permissions: ({ permissions }) => permissions.join(","),
  created: ({ created }) => created,
  imported_id: ({ importedID }) => importedID,
};

/**
 * A spreadsheet that splits at semicolons or tabs, as many are set to, would find a new cell inside
 * one. It may also skip the spaces before a formula.
 */
const HIDDEN_FORMULA = /(^\s+|[;\t\r\n][\s"]*)(?=[=+@-])/g;

async function* toRows(accounts: Accounts): AsyncGenerator<(string | undefined)[]> {
  for await (const account of accounts) {
    if (account.state !== "deleted") {
      yield Object.values(COLUMNS).map((cellOf) => cellOf(account)?.replace(HIDDEN_FORMULA, "$1'"));
    }
  }
}
