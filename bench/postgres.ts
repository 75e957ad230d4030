import { readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { startPostgres } from "../e2e/support/postgres-server.ts";
import { processorTime } from "./processor-time.ts";

/** The one server of a run, as durable as PostgreSQL is by default. */
export interface Postgres {
  version: string;
  /** Returns its URL. */
  newDatabase(name: string): Promise<string>;
  /** Since its start: the processor time in milliseconds, and the bytes of its write-ahead log. */
  spent(): Promise<{ time: number; bytes: number }>;
}

export async function openPostgres(): Promise<Postgres> {
  const server = await startPostgres();
  const client = new pg.Client(server.url);
  await client.connect();
  client.on("error", () => undefined);
  process.once("exit", server.stop);
  const pid = Number.parseInt(readFileSync(join(server.data, "postmaster.pid"), "utf8"), 10);
  const ask = async (sql: string): Promise<string> =>
    (await client.query({ text: sql, rowMode: "array" })).rows[0]?.[0];

  return {
    version: await ask("show server_version"),
    async newDatabase(name) {
      await ask(`create database ${name}`);
      return server.url.replace(/\w+$/, name);
    },
    spent: async () => ({
      time: processorTime(pid),
      bytes: Number(await ask("select pg_current_wal_insert_lsn() - '0/0'")),
    }),
  };
}
