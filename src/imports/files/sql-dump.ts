import { OperatorError } from "../../platform/operator-error.ts";
import { LIMITS, TOO_LONG } from "../limits.ts";
import type { Records, SourceRecord } from "../record.ts";
import { type Line, linesOf } from "./lines.ts";
import type { TextSource } from "./text-source.ts";

// Supabase's accounts, from the COPY blocks of a plain pg_dump. Nothing in the file is run.

const USERS = "users";
const RELATED = ["identities", "mfa_factors"];

const COPY = /^COPY (\S+) \((.*)\) FROM stdin;$/;
const ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

const AS_COPY = `pg_dump --data-only --table=auth.users --table=auth.identities --table=auth.mfa_factors --file=auth.sql DATABASE_URL`;
const FROM_POSTGRES = `psql DATABASE_URL -c "\\copy TABLE to 'users.csv' csv header"`;
const FROM_MYSQL = `mysql DATABASE --batch -e "select * from wp_users" > users.tsv`;

interface Block {
  /** Undefined outside the schema `auth`. */
  table: string | undefined;
  columns: string[];
}

export function isSqlDump(sample: string): boolean {
  return /^(?:-- (?:PostgreSQL database|MySQL|MariaDB|phpMyAdmin SQL) [^\n]{0,10}dump|SET \w+ = |CREATE TABLE |COPY \S+ \(|INSERT INTO )/im.test(
    sample,
  );
}

/** Reads the whole dump, so that no row goes in if it is cut short. */
export async function dumpRecords(source: TextSource, sample: string): Promise<Records> {
  if (
    /^(?:-- (?:MySQL|MariaDB|phpMyAdmin)|\/\*M?!\d|(?:CREATE TABLE|INSERT INTO)[A-Z ]* `)/im.test(
      sample,
    )
  ) {
    throw new OperatorError(
      `${source.path} is an SQL dump of MySQL, which Foyer does not read; save the table of users instead: ${FROM_MYSQL}`,
    );
  }
  const tables = new Map<string | undefined, string[]>();
  for await (const { block } of blocksOf(source)) {
    tables.set(block.table, block.columns);
  }
  const columns = tables.get(USERS);
  if (!columns) {
    throw new OperatorError(
      `${source.path} is an SQL dump without the rows of auth.users; for Supabase run: ${AS_COPY}; for another table run: ${FROM_POSTGRES}`,
    );
  }
  const related = RELATED.filter((table) => tables.has(table));
  return {
    format: "supabase",
    headers: [...columns, ...related],
    read: () => rowsOf(source, [USERS]),
    ...(related.length > 0 && { readRelated: () => rowsOf(source, related) }),
  };
}

async function* rowsOf(source: TextSource, tables: string[]): AsyncGenerator<SourceRecord> {
  for await (const { block, lines } of blocksOf(source)) {
    for (const line of tables.includes(block.table ?? "") ? lines : []) {
      yield toRow(block, line);
    }
  }
}

/** Each block at least once, even if it is empty, and a long one in several parts. */
async function* blocksOf(source: TextSource): AsyncGenerator<{ block: Block; lines: Line[] }> {
  let block: Block | undefined;
  const readStatement = statementReader(source.path);
  for await (const lines of linesOf(source, LIMITS.unbroken * 2)) {
    let rows: Line[] = [];
    for (const line of lines) {
      if (!block) {
        block = readStatement(line.text);
      } else if (line.text.trimEnd() === "\\.") {
        yield { block, lines: rows };
        [block, rows] = [undefined, []];
      } else {
        rows.push(line);
      }
    }
    yield* block ? [{ block, lines: rows }] : [];
  }
  if (block) {
    throw new OperatorError(
      `${source.path} is an SQL dump that ends inside a table; it is cut short`,
    );
  }
}

/** Gives the block that a line opens, if any. */
function statementReader(path: string): (line: string) => Block | undefined {
  /** What ends the body of a function, which may hold any statement. */
  let closing: string | undefined;
  return (line) => {
    const opening = closing ? undefined : /\bAS (\$\w*\$)/.exec(line);
    if (closing || opening) {
      const tag = closing ?? opening?.[1] ?? "";
      closing = line.includes(tag, opening ? opening.index + opening[0].length : 0)
        ? undefined
        : tag;
      return undefined;
    }
    // Their texts span lines, so what a user typed could pass for a block.
    if (/^INSERT INTO /i.test(line)) {
      throw new OperatorError(
        `${path} is an SQL dump with INSERT statements, and Foyer reads only COPY; run: ${AS_COPY} (or give "supabase db dump --data-only" the flag --use-copy)`,
      );
    }
    const [, name, columns] = COPY.exec(line.trimEnd().replaceAll('"', "")) ?? [];
    return name && columns
      ? { table: /^auth\.(\w+)$/.exec(name)?.[1], columns: columns.split(", ") }
      : undefined;
  };
}

function toRow({ table, columns }: Block, { number, text }: Line): SourceRecord {
  const place = `line ${number}`;
  if (text.length > LIMITS.record) {
    return { place, fault: TOO_LONG };
  }
  const cells = text.split("\t");
  if (cells.length !== columns.length) {
    return { place, fault: `it has ${cells.length} values for ${columns.length} columns` };
  }
  const pairs = cells.map((cell, index) => [
    columns[index],
    cell === "\\N" ? null : cell.replace(/\\(.)/g, (_, mark) => ESCAPES[mark] ?? mark),
  ]);
  return { place, fields: Object.fromEntries([...pairs, ["table", table]]) };
}
