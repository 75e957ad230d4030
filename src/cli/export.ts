import { createWriteStream, fstatSync } from "node:fs";
import { stat, writeFile } from "node:fs/promises";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Command, Option } from "commander";
import { exportAccounts } from "../core/features/transfer/export-accounts.ts";
import { DatabaseFault } from "../platform/database-fault.ts";
import { causeOf, OperatorError } from "../platform/operator-error.ts";
import { writeWholeFile } from "../platform/whole-file.ts";
import { hasReaderLeft } from "./command-output.ts";
import { type ExportFormat, exportText } from "./export-text.ts";
import { withExistingCore } from "./with-core.ts";

const STANDARD_OUTPUT = /^\/(?:dev\/stdout|dev\/fd\/1|proc\/self\/fd\/1)$/;

type Text = AsyncIterable<string>;

export function exportCommand(): Command {
  const format = new Option("--format <format>", "by default csv for a .csv file, else ndjson");
  return new Command("export")
    .description("write every account: as NDJSON with its secrets, or as CSV without")
    .argument("[file]", "a new file, private to you; else standard output")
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
    throw new OperatorError(`an export is not compressed; run: foyer export | gzip > ${path}`);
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
      throw new OperatorError(`the export is not whole: ${explain(error)}`);
    }
  }
}

function explain(error: unknown): string {
  return error instanceof DatabaseFault ? `the database failed: ${error.message}` : causeOf(error);
}
