import { randomInt } from "node:crypto";
import type { Transaction } from "../../../platform/database/database.ts";
import { hashSecret, isSameSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Caller } from "../../model/actor.ts";
import type { Success } from "../../outcome.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { normalizeCode } from "../../services/invites/code.ts";
import { setInviteRecovers } from "../../services/invites/store.ts";
import { changeOwnAccount } from "../../services/permissions/change-account.ts";
import type { SensitiveChangeRefusal } from "../../services/permissions/sensitive-change.ts";

/** 77 bits. That is too few for a fast hash alone, so the hash is sealed as well. */
const WORDS_IN_A_KEY = 6;
/** 116 bits. */
const WORDS_IN_A_STRICT_KEY = 9;

function hashRecoveryKey(key: string): string {
  return hashSecret(normalizeCode(key));
}

export async function isRecoveryKey(core: Core, account: Account, typed: string): Promise<boolean> {
  const hash = await openRecoveryKeyHash(core, account);
  return hash !== null && isSameSecret(hash, hashRecoveryKey(typed));
}

export async function openRecoveryKeyHash(
  { vault }: Core,
  { recoveryKeyHash: sealed }: Account,
): Promise<string | null> {
  return sealed && vault.mustOpen("recovery-key", sealed);
}

/** Returns the key. Other invites never recover: they travel in links, and nobody guards them. */
export async function makeRecoverable(
  core: Core,
  trx: Transaction,
  account: Account,
): Promise<string> {
  await setInviteRecovers(trx, account.id, core.clock.now());
  return replaceKey(core, trx, account);
}

/** The earlier key stops working, and so does a registration code. */
export function renewRecoveryKey(
  core: Core,
  caller: Caller,
): Promise<Success<{ key: string }> | SensitiveChangeRefusal> {
  return changeOwnAccount(core, caller, async (trx, account) => {
    await setInviteRecovers(trx, account.id, null);
    await recordEvent(core, trx, "recovery_key_created", caller, { account });
    return { ok: true as const, key: await replaceKey(core, trx, account) };
  });
}

async function replaceKey(core: Core, trx: Transaction, account: Account): Promise<string> {
  const { dictionary } = await import("@zxcvbn-ts/language-common");
  const words = dictionary["diceware-common"];
  const anyWord = (): string | undefined => words[randomInt(words.length)];
  const length = core.settings.isStrict ? WORDS_IN_A_STRICT_KEY : WORDS_IN_A_KEY;
  const key = Array.from({ length }, anyWord).join(" ");
  const now = core.clock.now();

  const changes = {
    recoveryKeyHash: await core.vault.seal("recovery-key", hashRecoveryKey(key)),
    recoveryKeySetAt: now,
    recoveryMisses: 0,
  };
  await updateAccount(trx, account, changes, now);
  return key;
}
