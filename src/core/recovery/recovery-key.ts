import { randomInt } from "node:crypto";
import type { Transaction } from "../../platform/database/database.ts";
import { hashSecret } from "../../platform/secrets.ts";
import type { Account } from "../accounts/account.ts";
import { updateAccount } from "../accounts/store.ts";
import { normalizeCode } from "../invites/invites.ts";
import { setInviteRecovers } from "../invites/store.ts";

/** 77 bits, which a fast hash can keep. */
const WORDS_IN_A_KEY = 6;

export function hashRecoveryKey(key: string): string {
  return hashSecret(normalizeCode(key));
}

/** Returns the key. Other invites never recover: they travel in links, and nobody guards them. */
export async function makeRecoverable(
  trx: Transaction,
  account: Account,
  now: number,
): Promise<string> {
  const { dictionary } = await import("@zxcvbn-ts/language-common");
  const words = dictionary["diceware-common"];
  const key = Array.from({ length: WORDS_IN_A_KEY }, () => words[randomInt(words.length)]).join(
    " ",
  );

  await updateAccount(
    trx,
    account,
    { recoveryKeyHash: hashRecoveryKey(key), recoveryKeySetAt: now },
    now,
  );
  await setInviteRecovers(trx, account.id, now);
  return key;
}
