import { availableParallelism, cpus } from "node:os";
import pg from "pg";
import { startPostgres } from "../e2e/support/postgres-server.ts";
import { compare } from "./comparison.ts";
import { imports } from "./import.ts";
import { scale } from "./scale.ts";

const PARTS = { compare, scale, import: imports };

const wanted = process.argv.slice(2);
const postgres = await startPostgres();
process.once("exit", postgres.stop);
process.once("SIGINT", () => process.exit(130));
process.setMaxListeners(100);

async function query(sql: string): Promise<pg.QueryResult> {
  const client = new pg.Client(postgres.url);
  await client.connect();
  return client.query(sql).finally(() => client.end());
}

async function newDatabase(name: string): Promise<string> {
  await query(`create database ${name}`);
  return postgres.url.replace(/\w+$/, name);
}

const version = (await query("show server_version")).rows[0].server_version;
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}, PostgreSQL ${version}`,
);
for (const [name, measure] of Object.entries(PARTS)) {
  if (wanted.length === 0 || wanted.includes(name)) {
    await measure(newDatabase);
  }
}
