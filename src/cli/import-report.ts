import type { ImportResult, PasswordKind } from "../core/features/transfer/import-row.ts";
import type { Import, ImportRequest } from "../imports/run-import.ts";
import { progressBar } from "./progress-bar.ts";
import { printable } from "./terminal.ts";

type Counts = Record<ImportResult["outcome"] | PasswordKind, number>;

/** Runs the import by reading its results, and prints them as they come. */
export async function reportImport(
  { format, remarks, progress, total, results }: Import,
  request: ImportRequest,
): Promise<void> {
  console.log(printable([`Reading ${request.path} as ${format}.`, ...remarks].join("\n")));
  const outcomes = { imported: 0, updated: 0, existing: 0, ignored: 0, refused: 0 };
  const counts: Counts = { ...outcomes, hash: 0, clear: 0, "old login": 0, none: 0 };
  const bar = progressBar(process.stderr);
  let rows = 0;
  try {
    for await (const result of results) {
      counts[result.outcome]++;
      if ("password" in result) {
        counts[result.password]++;
      }
      for (const line of linesAbout(result)) {
        bar.clear();
        console.error(printable(line));
      }
      bar.show(progress(), ++rows);
    }
  } finally {
    bar.clear();
    console.log([summary(counts, request), ...aboutPasswords(counts)].join("\n"));
  }
  if (total !== undefined && total > rows) {
    console.error(
      `note: the list has ${total} accounts, and this file only ${rows}; import its other pages too`,
    );
  }
  process.exitCode = counts.refused > 0 ? 1 : 0;
}

function linesAbout(result: ImportResult): string[] {
  const { place, label } = result;
  const where = label ? `${place} (${label})` : place;
  const lines =
    result.outcome === "refused"
      ? [`refused: ${result.cause}`]
      : result.notes.map((note) => `note: ${note}`);
  return lines.map((line) => `${where}: ${line}`.replaceAll("\n", " "));
}

function summary(counts: Counts, { isDryRun, updatesHashes }: ImportRequest): string {
  const would = isDryRun ? "would be " : "";
  const parts = [
    `${counts.imported} ${would}imported`,
    `${counts.existing} there already`,
    `${counts.refused} refused`,
    ...(updatesHashes ? [`${counts.updated} ${would}updated`] : []),
    ...(counts.ignored > 0 ? [`${counts.ignored} left out as deleted or not a person`] : []),
  ];
  return `${parts.join(", ")}.${isDryRun ? " Nothing was written." : ""}`;
}

function aboutPasswords({ hash, clear, none, "old login": asked }: Counts): string[] {
  const atOldLogin = asked > 0 ? `, ${asked} to be asked at the old login` : "";
  return [
    hash + clear + asked + none > 0 &&
      `${hash + clear} with a password, ${none} without${atOldLogin}.`,
    clear > 0 &&
      `The file has ${clear} of them in plain text. Foyer keeps only hashes; delete the file when you are done.`,
  ].filter((line) => line !== false);
}
