import { causeOf, codeOf } from "./operator-error.ts";

/** The database could not be reached, or failed a statement. Carries no query values. */
export class DatabaseFault extends Error {
  override name = "DatabaseFault";
  /** SQLite's result code, PostgreSQL's SQLSTATE, or the system's error code. */
  readonly code: string | undefined;

  constructor(driverError: unknown) {
    super(causeOf(driverError));
    this.code = codeOf(driverError);
  }
}

/** Why a database that answers takes no writes. */
export type WriteObstacle = "read-only" | "disk full" | "locked";

const OBSTACLES: [RegExp, WriteObstacle][] = [
  [/^(?:SQLITE_READONLY|25006$)/, "read-only"],
  // SQLite reports a quota, and a WAL index that cannot grow, as I/O errors.
  [/^(?:SQLITE_FULL|SQLITE_IOERR_(?:WRITE|FSYNC|SHMSIZE)|53100)$/, "disk full"],
  [/^SQLITE_BUSY/, "locked"],
];

export function writeObstacleOf(error: unknown): WriteObstacle | undefined {
  return OBSTACLES.find(([codes]) => codes.test(codeOf(error) ?? ""))?.[1];
}

export function isDuplicateKey(error: unknown): boolean {
  return /^(?:23505|SQLITE_CONSTRAINT_UNIQUE)$/.test(codeOf(error) ?? "");
}

/** Whether the statement has failed for its values, or for a deadlock over their rows. */
export function isAboutValues(error: unknown): boolean {
  return /^(?:2[123]\w{3}$|40P01$|SQLITE_CONSTRAINT)/.test(codeOf(error) ?? "");
}
