import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Core, Merger } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { type MergeNote, type MergePair, mergeNote } from "../../model/merge.ts";
import { PURPOSES_EXCEPT_UNDO } from "../../model/token.ts";
import { hasAuthenticator } from "../../services/accounts/authenticators.ts";
import { endTokens } from "../../services/tokens/store.ts";
import { MAX_APPS, openSecrets, sealMergedSecrets } from "./app-secrets.ts";
import { countBackupCodes, joinBackupCodes } from "./backup-codes.ts";
import { findTotpSecrets, saveMergedTotp } from "./store.ts";

/** Every app and backup code of either account works afterwards, and each sign-in is asked for one. */
export const mergeTotp: Merger = async (core, db, pair) => {
  const { from, into } = pair;
  if (from.totpAddedAt === null) {
    return { notes: [] };
  }
  const [own, moving] = [await appsOf(core, db, into), await appsOf(core, db, from)];
  const secrets = [...new Set([...own.secrets, ...moving.secrets])];
  const isFirst = into.totpAddedAt === null;
  const codes = await countBackupCodes(core, db, from);
  const app = isFirst
    ? "The authenticator app, whose code is then required at every sign-in"
    : "The authenticator app, whose codes then work alongside those of the other app";
  const notes = [
    mergeNote("moves", "totp", app),
    ...(codes > 0 ? [mergeNote("moves", "backup-codes", `The backup codes (${codes} left)`)] : []),
    ...(isFirst ? [await noteSignOut(core, db, pair)] : []),
    ...(secrets.length > MAX_APPS ? [TOO_MANY] : []),
  ];

  async function apply(trx: Transaction): Promise<void> {
    const now = core.clock.now();
    const [secret = "", ...merged] = secrets;
    const totp = {
      sealedSecret: await core.vault.seal("totp", secret),
      sealedMergedSecrets: await sealMergedSecrets(core, merged),
      lastStep: Math.max(own.lastStep, moving.lastStep),
    };
    await saveMergedTotp(trx, into.id, totp, now);
    if (codes > 0) {
      await joinBackupCodes(core, trx, pair);
    }
    if (isFirst) {
      // None of these has shown the code, and each would reach what only that code has opened so far.
      const purposes = PURPOSES_EXCEPT_UNDO.filter((one) => one !== "verify-email");
      await endTokens(trx, { accountId: into.id, purposes }, now);
    }
  }
  return { notes, apply };
};

const TOO_MANY = mergeNote(
  "obstacle",
  "totp",
  `An account can have at most ${MAX_APPS} authenticator apps, and these two have more between them. Ask the owner to set up an authenticator app again on one account, which replaces all of that account's apps`,
);

async function appsOf(
  core: Core,
  db: Queries,
  { id }: Account,
): Promise<{ secrets: string[]; lastStep: number }> {
  const stored = await findTotpSecrets(db, id);
  return { secrets: await openSecrets(core, stored), lastStep: stored?.lastStep ?? 0 };
}

async function noteSignOut(core: Core, db: Queries, { from, into }: MergePair): Promise<MergeNote> {
  for (const account of [from, into]) {
    if (account.email !== null || (await hasAuthenticator(core, db, account))) {
      const text = "The remaining account is signed out everywhere, as it gains a second factor";
      return mergeNote("warning", "signed-out", text);
    }
  }
  return mergeNote(
    "obstacle",
    "signed-out",
    "The remaining account gains a second factor, which revokes its tokens, and neither account has another sign-in method. Give one of them an email address first",
  );
}
