import * as z from "zod";
import { toIsoTime } from "../../../platform/clock.ts";
import type { Agent } from "../../../platform/user-agent.ts";
import { readUserAgent } from "../../../platform/user-agent.ts";
import type { AccountExport, Authenticator, Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import {
  exportedCount,
  exportedList,
  exportedText,
  exportedTime,
  fromIsoTime,
  orNull,
} from "../../model/export-fields.ts";
import { MAX_APPS, openSecrets, sealMergedSecrets } from "./app-secrets.ts";
import { countBackupCodes } from "./backup-codes.ts";
import { mergeTotp } from "./merge.ts";
import {
  type ConfirmedTotp,
  deleteTotp,
  deleteTotpAdditions,
  findConfirmedTotps,
  insertConfirmedTotps,
  totpSecretsTable,
} from "./store.ts";
import { isTotpSecret } from "./totp.ts";
import type { TrustedBrowser } from "./trusted-browsers.ts";
import { trustedBrowsersOf } from "./trusted-browsers.ts";

const exportedTotp = z.object({
  secret: exportedText.refine(isTotpSecret),
  mergedSecrets: z
    .array(exportedText.refine(isTotpSecret))
    .max(MAX_APPS - 1)
    .optional(),
  added: exportedTime,
  lastStep: orNull(exportedCount),
  backupCodeHashes: exportedList(exportedText),
  backupCodesMade: orNull(exportedTime),
});
const schema = z.object({ totp: orNull(exportedTotp) });

type ExportedTotp = z.output<typeof exportedTotp>;
export type PortableTotp = z.output<typeof schema>;

const totpExport: AccountExport<PortableTotp> = {
  schema,
  async read(core, accounts): Promise<(account: Account) => PortableTotp> {
    const addedAt = new Map(accounts.map(({ id, totpAddedAt }) => [id, totpAddedAt]));
    const opened = new Map<number, ExportedTotp>();
    for (const totp of await findConfirmedTotps(core.db, [...addedAt.keys()])) {
      const added = toIsoTime(addedAt.get(totp.accountId) ?? null);
      if (added) {
        opened.set(totp.accountId, await unseal(core, totp, added));
      }
    }
    return ({ id }) => ({ totp: opened.get(id) ?? null });
  },
  columns: ({ totp }) => ({ totp_added_at: fromIsoTime(totp?.added) }),
  async write(core, trx, accounts): Promise<void> {
    const sealed = accounts.flatMap(({ id, totp }) => (totp ? seal(core, id, totp) : []));
    await insertConfirmedTotps(trx, await Promise.all(sealed));
  },
};

/** An authenticator app, with its backup codes. */
export const totpAuthenticator: Authenticator<{
  backupCodesLeft: number;
  trustedBrowsers: (TrustedBrowser & Agent)[];
}> = {
  isSecondFactor: true,
  tables: [totpSecretsTable],
  read: async (core, db, account) => ({
    backupCodesLeft: await countBackupCodes(core, db, account),
    trustedBrowsers: await Promise.all(
      (await trustedBrowsersOf(core, db, account)).map(async (one) => ({
        ...one,
        ...(await readUserAgent(one.userAgent)),
      })),
    ),
  }),
  describe: ({ backupCodesLeft, trustedBrowsers }) => ({
    backupCodesLeft,
    trustedBrowsers: trustedBrowsers.map(({ ipAddress, userAgent, issuedAt, expiresAt }) => ({
      ipAddress,
      userAgent,
      trusted: toIsoTime(issuedAt),
      expires: toIsoTime(expiresAt),
    })),
  }),
  remove: (trx, { id, totpAddedAt }, addedSince) =>
    (totpAddedAt ?? 0) >= addedSince
      ? deleteTotp(trx, id)
      : deleteTotpAdditions(trx, id, addedSince),
  merge: mergeTotp,
  export: totpExport,
};

/** In the clear, so that the file opens under any FOYER_SECRET. */
async function unseal(core: Core, totp: ConfirmedTotp, added: string): Promise<ExportedTotp> {
  const [secret = "", ...mergedSecrets] = await openSecrets(core, totp);
  const codes = totp.sealedBackupCodes;
  return {
    secret,
    ...(mergedSecrets.length > 0 && { mergedSecrets }),
    added,
    lastStep: totp.lastStep,
    backupCodeHashes: codes ? JSON.parse(await core.vault.mustOpen("totp", codes)) : [],
    backupCodesMade: toIsoTime(totp.backupCodesMadeAt),
  };
}

async function seal(core: Core, accountId: number, totp: ExportedTotp): Promise<ConfirmedTotp> {
  const { vault } = core;
  const hashes = totp.backupCodeHashes;
  return {
    accountId,
    sealedSecret: await vault.seal("totp", totp.secret),
    sealedMergedSecrets: await sealMergedSecrets(core, totp.mergedSecrets ?? []),
    lastStep: totp.lastStep,
    sealedBackupCodes: hashes.length > 0 ? await vault.seal("totp", JSON.stringify(hashes)) : null,
    backupCodesMadeAt: fromIsoTime(totp.backupCodesMade),
  };
}
