import type { PortableAccount } from "../core/features/transfer/portable-account.ts";
import type { Attribute } from "../core/model/attribute.ts";
import { openCsv } from "../platform/csv.ts";

export type ExportFormat = "ndjson" | "csv";

type Accounts = AsyncIterable<PortableAccount>;

/** Too little of a line to be JSON, or to be more than a part of an ID. */
const LEAD = 8;
const PIECE_LENGTH = 64 * 1024;

/**
 * The export in pieces, of which only the last ends with a line. So an export that is cut off ends in
 * a broken line, which an import refuses, and a whole one needs no mark that its readers would trip on.
 */
export async function* exportText(
  accounts: Accounts,
  format: ExportFormat,
  attributes: readonly Attribute[] = [],
): AsyncGenerator<string> {
  let piece = "";
  for await (const line of format === "csv"
    ? csvLines(accounts, attributes)
    : jsonLines(accounts)) {
    if (piece.length < PIECE_LENGTH) {
      piece += line;
    } else {
      yield piece + line.slice(0, LEAD);
      piece = line.slice(LEAD);
    }
  }
  yield piece;
}

async function* jsonLines(accounts: Accounts): AsyncGenerator<string> {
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

async function* csvLines(
  accounts: Accounts,
  attributes: readonly Attribute[],
): AsyncGenerator<string> {
  const csv = await openCsv();
  yield csv.header([
    ...Object.keys(COLUMNS),
    ...attributes.map(({ name }) => `attributes.${name}`),
  ]);
  for await (const account of accounts) {
    if (account.state !== "deleted") {
      const values = attributes.map(({ name }) => String(account.attributes?.[name] ?? ""));
      yield csv.row([...Object.values(COLUMNS).map((cellOf) => cellOf(account)), ...values]);
    }
  }
}
