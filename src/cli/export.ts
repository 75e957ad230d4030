import { createWriteStream, fstatSync } from "node:fs";
import { stat, writeFile } from "node:fs/promises";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Command, Option } from "commander";
import { exportAccounts } from "../core/features/transfer/export-accounts.ts";
import { foyerCommand, shellWord } from "../platform/command-spelling.ts";
import { DatabaseFault } from "../platform/database-fault.ts";
import { causeOf, OperatorError } from "../platform/operator-error.ts";
import { writeWholeFile } from "../platform/whole-file.ts";
import { hasReaderLeft } from "./command-output.ts";
import { type ExportFormat, exportText } from "./export-text.ts";
import { fileArgument } from "./file-argument.ts";
import { examples } from "./help.ts";
import { withExistingCore } from "./with-core.ts";

const STANDARD_OUTPUT = /^\/(?:dev\/stdout|dev\/fd\/1|proc\/self\/fd\/1)$/;

type Text = AsyncIterable<string>;

export function exportCommand(): Command {
  const format = new Option(
    "--format <format>",
    "The format to write. The default is csv for a .csv file, and ndjson otherwise.",
  );
  return new Command("export")
    .summary("Export all accounts")
    .description(
      "Export all accounts. NDJSON has everything that an import needs to restore them, " +
        "including password hashes and unencrypted TOTP secrets, so guard the file as you do " +
        "the database. CSV has no secrets, and no cell that a spreadsheet would run as a " +
        "formula. The export has no clients, invites, empty groups, signing keys, audit log or " +
        "sessions, except the tokens of guests.",
    )
    .argument(
      "[file]",
      "A file that does not exist yet, or a named pipe. Only you can read the new file, and " +
        "it gets its name only once it is complete. Without this, the export goes to standard " +
        "output; check the exit code then, as a failed export is cut off.",
      fileArgument,
    )
    .addHelpText(
      "after",
      examples(
        "export accounts.ndjson",
        "export accounts.csv",
        "export | gzip > accounts.ndjson.gz",
      ),
    )
    .addOption(format.choices(["ndjson", "csv"]))
    .action((path: string | undefined, options: { format?: ExportFormat }) => {
      const chosen = options.format ?? (/\.csv$/i.test(path ?? "") ? "csv" : "ndjson");
      return withExistingCore((core) =>
        write(exportText(exportAccounts(core), chosen, core.attributes), path),
      );
    });
}

async function write(text: Text, path: string | undefined): Promise<void> {
  if (!path || STANDARD_OUTPUT.test(path)) {
    return toStream(text, standardOutput());
  }
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isFIFO() || existing?.isCharacterDevice()) {
    return toStream(text, createWriteStream(path));
  }
  if (/\.gz$/i.test(path)) {
    const command = foyerCommand(`export | gzip > ${shellWord(path)}`, { isRedirected: true });
    throw new OperatorError(`an export is not compressed; run: ${command}`);
  }
  return writeWholeFile(path, (draft) =>
    writeFile(draft, text).catch((error) => {
      throw new Error(explain(error));
    }),
  );
}

/** On a file, Node's own stream overlooks a write of which only a part fits on the disk. */
function standardOutput(): Writable {
  const { fd, isTTY } = process.stdout;
  const stats = fstatSync(fd);
  const isFile = stats.isFile() || (stats.isCharacterDevice() && !isTTY);
  return isFile ? createWriteStream("", { fd, autoClose: false }) : process.stdout;
}

async function toStream(text: Text, output: Writable): Promise<void> {
  try {
    await pipeline(text, output);
  } catch (error) {
    if (!hasReaderLeft(error)) {
      throw new OperatorError(`the export is incomplete: ${explain(error)}`);
    }
  }
}

function explain(error: unknown): string {
  return error instanceof DatabaseFault ? `the database failed: ${error.message}` : causeOf(error);
}
