import * as z from "zod";
import { toIsoTime } from "../../../platform/clock.ts";
import type { AccountExport, Authenticator, PossibleSignIn } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import {
  byAccount,
  exportedCount,
  exportedList,
  exportedText,
  exportedTime,
  fromIsoTime,
  orNull,
} from "../../model/export-fields.ts";
import { mergeNote } from "../../model/merge.ts";
import { ownClient } from "../../model/own-client.ts";
import { moveRows } from "../../services/accounts/merge-store.ts";
import { offersPasskeys, passkeyMethods } from "./ceremony.ts";
import {
  declinedOffersTable,
  deletePasskeys,
  findPasskeyOwners,
  findPasskeys,
  insertPasskeys,
  type Passkey,
  passkeysTable,
  spentChallengesTable,
} from "./store.ts";

const schema = z.object({
  passkeys: exportedList(
    z.object({
      id: z.guid(),
      credentialId: z.base64url(),
      publicKey: z.base64url(),
      counter: exportedCount,
      name: exportedText,
      created: exportedTime,
      used: orNull(exportedTime),
    }),
  ),
});

type PortablePasskeys = z.output<typeof schema>;

const passkeysExport: AccountExport<PortablePasskeys> = {
  schema,
  async read(core, accounts): Promise<(account: Account) => PortablePasskeys> {
    const ids = accounts.map(({ id }) => id);
    const passkeysOf = byAccount(await findPasskeys(core.db, ...ids), "id");
    return (account) => ({
      passkeys: passkeysOf(account).map(({ accountId: _, createdAt, usedAt, ...same }) => ({
        ...same,
        created: toIsoTime(createdAt),
        used: toIsoTime(usedAt),
      })),
    });
  },
  write: (_core, trx, accounts) =>
    insertPasskeys(
      trx,
      accounts.flatMap(({ id: accountId, passkeys }) =>
        passkeys.map(({ created, used, ...same }) => ({
          ...same,
          accountId,
          createdAt: Date.parse(created),
          usedAt: fromIsoTime(used),
        })),
      ),
    ),
  unique: {
    name: "passkey",
    valuesOf: ({ passkeys }) => passkeys.map(({ credentialId }) => credentialId),
    findOwners: findPasskeyOwners,
  },
};

const NOT_OFFERED = {
  reason: "method_not_offered",
  message: "A passkey works only on Foyer’s own sign-in page, and only under a host name",
  remedy:
    "Give the client a callback URL or a redirect URI, and use a host name in FOYER_URL instead of an IP address.",
};

export const passkeyAuthenticator: Authenticator<{ passkeys: Passkey[] }> = {
  multiFactorMethod: "passkey",
  tables: [passkeysTable, spentChallengesTable, declinedOffersTable],
  read: async (_core, db, { id }) => ({ passkeys: await findPasskeys(db, id) }),
  describe: ({ passkeys }) => ({
    passkeys: passkeys.map(({ name, createdAt, usedAt }) => ({
      name,
      created: toIsoTime(createdAt),
      lastUsed: toIsoTime(usedAt),
    })),
  }),
  usableIds: (_core, { passkeys }) => passkeys.map(({ id }) => id),
  signIns(core, { passkeys }, { channel }): PossibleSignIn[] {
    const isOffered = channel === "hosted" && offersPasskeys(core, ownClient(core.settings));
    const hindrance = isOffered ? undefined : NOT_OFFERED;
    return passkeys.length > 0 ? [{ methods: passkeyMethods(true), hindrance }] : [];
  },
  remove: (trx, { id }, addedSince) => deletePasskeys(trx, id, addedSince),
  // A sign-in finds a passkey by its credential's ID, so the user handle on the device may stay.
  merge: async (core, db, pair) => ({
    notes: (await findPasskeys(db, pair.from.id)).map(({ name }) =>
      mergeNote("moves", "passkey", `The passkey ${name}`),
    ),
    apply: (trx) => moveRows(trx, passkeysTable.name, pair, { created_at: core.clock.now() }),
  }),
  export: passkeysExport,
};
