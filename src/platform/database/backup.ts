import { existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import type { Log } from "../log.ts";
import { causeOf, OperatorError } from "../operator-error.ts";
import { connectSqlite } from "./dialects.ts";

/** Writes one moment of a database that may be in use. It is not migrated first. */
export async function backUpSqlite(databaseFile: string, target: string, log: Log): Promise<void> {
  if (existsSync(target)) {
    throw new OperatorError(`${target} exists already`);
  }
  // Under its own name only once it is whole.
  const draft = `${target}.${process.pid}.partial`;
  const db = await connectSqlite(databaseFile, log);
  try {
    writeFileSync(draft, "", { mode: 0o600 });
    await db.raw("vacuum into ?", [draft]);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new OperatorError(`cannot write ${target}: ${causeOf(error)}`);
  } finally {
    await db.destroy();
  }
}
