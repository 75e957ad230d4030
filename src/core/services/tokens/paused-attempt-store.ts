import { DAY } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import type { Table } from "../../core.ts";
import { olderThan } from "../retention.ts";

export interface StoredStep {
  hash: string;
  browserHash: string;
  sealedStep: string;
  expiresAt: number;
}

export async function insertStep(db: Queries, step: StoredStep): Promise<void> {
  await db("social_steps").insert({
    hash: step.hash,
    browser_hash: step.browserHash,
    sealed_step: step.sealedStep,
    expires_at: step.expiresAt,
  });
}

export function findStep(
  db: Queries,
  hash: string,
): Promise<(StoredStep & { usedAt: number | null }) | undefined> {
  return db("social_steps").where({ hash }).first({
    hash: "hash",
    browserHash: "browser_hash",
    sealedStep: "sealed_step",
    expiresAt: "expires_at",
    usedAt: "used_at",
  });
}

/** False if it was used already. */
export async function markStepUsed(db: Queries, hash: string, now: number): Promise<boolean> {
  return (await db("social_steps").where({ hash, used_at: null }).update({ used_at: now })) > 0;
}

export const signInAttemptsTable: Table = {
  name: "social_steps",
  primaryKey: ["hash"],
  erase: "keep",
  retention: [olderThan("expires_at", DAY)],
  sealed: { purpose: "social-step", columns: ["sealed_step"] },
};
