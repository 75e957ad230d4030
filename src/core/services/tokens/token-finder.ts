import DataLoader from "dataloader";
import type { Database } from "../../../platform/database/database.ts";
import type { TokenFinder } from "../../core.ts";
import { findTokens } from "./store.ts";

/**
 * Joins the look-ups of one turn of the event loop into one query. Nothing is cached, and none
 * joins a query that is under way, so each sees every revocation made before it was asked.
 */
export function createTokenFinder(db: Database): TokenFinder {
  const loader = new DataLoader(
    async (hashes: readonly string[]) => {
      const found = await findTokens(db, "access", [...hashes]);
      return hashes.map((hash) => found.get(hash));
    },
    { cache: false, maxBatchSize: 200, batchScheduleFn: setImmediate },
  );
  return (hash) => loader.load(hash);
}
