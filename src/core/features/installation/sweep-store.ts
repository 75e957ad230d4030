import type { Core, RetentionRule, Table } from "../../core.ts";

/** Returns how many it deleted. */
export function deleteBatch(
  { db, clock, settings }: Core,
  { name, primaryKey }: Table,
  narrow: RetentionRule,
  limit: number,
): Promise<number> {
  const now = clock.now();
  const batch = db(name).select(primaryKey).limit(limit);
  narrow(batch, now, settings);
  const expired = db(name).whereIn(primaryKey, batch);
  // Again, for a row that came back into use while this waited for it.
  narrow(expired, now, settings);
  return expired.delete();
}
