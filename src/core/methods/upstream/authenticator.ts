import * as z from "zod";
import { toIsoTime } from "../../../platform/clock.ts";
import { PROVIDER_ID } from "../../../platform/settings/provider-names.ts";
import type { AccountExport, Authenticator } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { usesRedirectFlow } from "../../model/client.ts";
import {
  byAccount,
  exportedList,
  exportedText,
  exportedTime,
  orNull,
} from "../../model/export-fields.ts";
import { mergeNote } from "../../model/merge.ts";
import { moveRows } from "../../services/accounts/merge-store.ts";
import { SUBJECT } from "./profile.ts";
import { leaveGroupsOfLostProviders } from "./provided-groups.ts";
import {
  deleteIdentities,
  findIdentities,
  findIdentityOwners,
  type Identity,
  identitiesTable,
  insertIdentities,
} from "./store.ts";

const schema = z.object({
  identities: exportedList(
    z.object({
      provider: z.string().regex(PROVIDER_ID),
      subject: z.string().regex(SUBJECT),
      email: orNull(exportedText),
      name: orNull(exportedText),
      created: exportedTime,
    }),
  ),
});

export type PortableIdentities = z.output<typeof schema>;

const identitiesExport: AccountExport<PortableIdentities> = {
  schema,
  async read(core, accounts): Promise<(account: Account) => PortableIdentities> {
    const ids = accounts.map(({ id }) => id);
    const identitiesOf = byAccount(await findIdentities(core.db, ids), "subject");
    return (account) => ({
      identities: identitiesOf(account).map(({ accountId: _, createdAt, ...same }) => ({
        ...same,
        created: toIsoTime(createdAt),
      })),
    });
  },
  write: (_core, trx, accounts) =>
    insertIdentities(
      trx,
      accounts.flatMap(({ id, identities }) =>
        identities.map((one) => ({ ...one, accountId: id, createdAt: Date.parse(one.created) })),
      ),
    ),
  unique: {
    name: "social identity",
    valuesOf: ({ identities }) => identities.map((one) => `${one.provider} ${one.subject}`),
    findOwners: findIdentityOwners,
  },
};

const NOT_SET_UP = {
  reason: "method_not_set_up",
  message: "Their provider is not set up here any more",
  remedy: "Set it up again, or send them a reset link, so that they can choose a password.",
};

const NOT_OFFERED = {
  reason: "method_not_offered",
  message:
    "Signing in with a provider requires a browser, and this client has no URL for the browser to return to",
  remedy: "Give the client a callback URL or a redirect URI.",
};

/** An identity at an upstream provider. */
export const upstreamAuthenticator: Authenticator<{ identities: Identity[] }> = {
  tables: [identitiesTable],
  read: async (_core, db, { id }) => ({ identities: await findIdentities(db, [id]) }),
  describe: ({ identities }) => ({
    identities: identities.map(({ accountId: _, createdAt: __, ...shown }) => shown),
  }),
  // All of a provider's identities are disconnected at once, so its name stands for them.
  usableIds: ({ settings }, { identities }) =>
    identities
      .map(({ provider }) => provider)
      .filter((provider) => settings.providers.has(provider)),
  signIns: ({ settings }, { identities }, { client }) =>
    [...new Set(identities.map(({ provider }) => provider))].map((provider) => {
      const unlessRedirected = usesRedirectFlow(client) ? undefined : NOT_OFFERED;
      const hindrance = settings.providers.has(provider) ? unlessRedirected : NOT_SET_UP;
      return { methods: [provider], hindrance };
    }),
  remove: (trx, { id }, addedSince) => deleteIdentities(trx, id, addedSince),
  afterRemoval: leaveGroupsOfLostProviders,
  merge: async (core, db, pair) => ({
    notes: (await findIdentities(db, [pair.from.id])).map(({ provider, email, name, subject }) =>
      mergeNote("moves", "identity", `The sign-in with ${provider} as ${email ?? name ?? subject}`),
    ),
    apply: (trx) => moveRows(trx, identitiesTable.name, pair, { created_at: core.clock.now() }),
  }),
  export: identitiesExport,
};
