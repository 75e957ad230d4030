import * as z from "zod";
import { toIsoTime } from "../../../platform/clock.ts";
import type { AccountExport, Authenticator } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import {
  byAccount,
  exportedList,
  exportedText,
  exportedTime,
  fromIsoTime,
  orNull,
} from "../../model/export-fields.ts";
import { findGuestTokens, insertGuestTokens } from "./store.ts";

const schema = z.object({
  tokens: exportedList(
    z.object({
      id: z.guid(),
      hash: exportedText,
      clientID: orNull(exportedText),
      issued: exportedTime,
      expires: orNull(exportedTime),
    }),
  ),
});

type PortableTokens = z.output<typeof schema>;

const guestTokensExport: AccountExport<PortableTokens> = {
  schema,
  async read(core, accounts): Promise<(account: Account) => PortableTokens> {
    const guests = accounts.filter(({ email, username }) => !email && !username);
    const ids = guests.map(({ id }) => id);
    const tokensOf = byAccount(await findGuestTokens(core.db, ids), "id");
    return (account) => ({
      tokens: tokensOf(account).map(({ accountId: _, issuedAt, expiresAt, ...same }) => ({
        ...same,
        issued: toIsoTime(issuedAt),
        expires: toIsoTime(expiresAt),
      })),
    });
  },
  write: (_core, trx, accounts) =>
    insertGuestTokens(
      trx,
      accounts.flatMap(({ id: accountId, tokens }) =>
        tokens.map(({ issued, expires, ...same }) => ({
          ...same,
          accountId,
          issuedAt: Date.parse(issued),
          expiresAt: fromIsoTime(expires),
        })),
      ),
    ),
};

/** A guest has no name to sign in by, so their token is all that opens the account. */
export const anonymousAuthenticator: Authenticator = {
  tables: [],
  // It is a token like any other, and ends wherever the account's tokens do.
  remove: async () => undefined,
  export: guestTokensExport,
};
