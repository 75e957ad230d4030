import { randomInt } from "node:crypto";
import type { Transaction } from "../../../platform/database/database.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Caller } from "../../model/actor.ts";
import type { Success } from "../../outcome.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { normalizeCode } from "../../services/invites/code.ts";
import { setInviteRecovers } from "../../services/invites/store.ts";
import { changeOwnAccount } from "../../services/permissions/change-account.ts";
import type { SensitiveChangeRefusal } from "../../services/permissions/permissions.ts";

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
  await setInviteRecovers(trx, account.id, now);
  return replaceKey(trx, account, now);
}

/** The earlier key stops working, and so does a registration code. */
export function renewRecoveryKey(
  core: Core,
  caller: Caller,
): Promise<Success<{ key: string }> | SensitiveChangeRefusal> {
  return changeOwnAccount(core, caller, async (trx, account) => {
    await setInviteRecovers(trx, account.id, null);
    await recordEvent(core, trx, "recovery_key_created", caller, { account });
    return { ok: true as const, key: await replaceKey(trx, account, core.clock.now()) };
  });
}

async function replaceKey(trx: Transaction, account: Account, now: number): Promise<string> {
  const { dictionary } = await import("@zxcvbn-ts/language-common");
  const words = dictionary["diceware-common"];
  const anyWord = (): string | undefined => words[randomInt(words.length)];
  const key = Array.from({ length: WORDS_IN_A_KEY }, anyWord).join(" ");

  const changes = {
    recoveryKeyHash: hashRecoveryKey(key),
    recoveryKeySetAt: now,
    recoveryMisses: 0,
  };
  await updateAccount(trx, account, changes, now);
  return key;
}
