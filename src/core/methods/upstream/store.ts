import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Provider } from "../../../platform/settings/provider-settings.ts";

/** Known by provider and subject. Its address and name are only for show. */
export interface Identity {
  provider: Provider;
  subject: string;
  accountId: number;
  email: string | null;
  name: string | null;
}

export interface StoredStep {
  hash: string;
  browserHash: string;
  sealedStep: string;
  expiresAt: number;
}

export async function findIdentityOwner(
  db: Queries,
  { provider, subject }: Pick<Identity, "provider" | "subject">,
): Promise<number | undefined> {
  const [accountId] = await db("identities").where({ provider, subject }).pluck("account_id");
  return accountId;
}

export function findIdentities(db: Queries, accountIds: number[]): Promise<Identity[]> {
  return db("identities")
    .whereIn("account_id", accountIds)
    .orderBy(["created_at", "provider"])
    .select("provider", "subject", "account_id as accountId", "email", "name");
}

export async function insertIdentity(
  trx: Transaction,
  { accountId, ...identity }: Identity,
  now: number,
): Promise<void> {
  await trx("identities").insert({ ...identity, account_id: accountId, created_at: now });
}

export async function deleteIdentities(
  trx: Transaction,
  accountId: number,
  addedSince = 0,
): Promise<void> {
  await trx("identities")
    .where({ account_id: accountId })
    .where("created_at", ">=", addedSince)
    .delete();
}

/** False if there was none. */
export async function deleteIdentitiesAt(
  trx: Transaction,
  accountId: number,
  provider: Provider,
): Promise<boolean> {
  return (await trx("identities").where({ account_id: accountId, provider }).delete()) > 0;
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
