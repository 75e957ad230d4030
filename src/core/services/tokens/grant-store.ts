import type { Queries } from "../../../platform/database/database.ts";
import { lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { ReadAheadPart } from "../../core.ts";
import type { NewToken } from "../../model/token.ts";

/** When the last grant expires that passes one sign-in on to one client. */
const lastExpiry = (
  sessionId: string,
  clientID: string,
  protocol: string,
  provedAt: string,
): string => `(
  select own.expires_at from tokens as own
  where own.session_id = ${sessionId} and own.client_id = ${clientID} and own.protocol = ${protocol}
    and own.proved_at = ${provedAt} and own.purpose = 'grant' and own.ended_at is null
  order by own.expires_at desc limit 1
)`;

const selectExpiry = prepare<{ expiry: number | null }>(
  "last-grant",
  `select ${lastExpiry("?", "?", "?", "?")} as expiry`,
);

type SignInAtClient = [
  sessionId: string | undefined,
  clientID: string | null,
  protocol: string,
  provedAt: number | undefined,
];

const findExpiry = lookup(
  async (db, ...keys: SignInAtClient) => (await selectExpiry(db, ...keys))[0]?.expiry ?? null,
);

/** Whether the same sign-in has been passed on to the same client, and still holds there. */
export async function hasGrantLike(db: Queries, grant: NewToken): Promise<boolean> {
  const { sessionId, clientID, protocol, provedAt, issuedAt } = grant;
  return ((await findExpiry(db, sessionId, clientID, protocol, provedAt)) ?? 0) > issuedAt;
}

const PROVED_AT = "coalesce(tokens.proved_at, tokens.issued_at)";

/** That of the browser session at the OpenID client which asks. */
export const EARLIER_GRANT: ReadAheadPart<{ provedAt: number; expiry: number | null }> = {
  select: (sql) =>
    sql.object(
      {
        provedAt: PROVED_AT,
        expiry: lastExpiry("tokens.id", "asked_client_id", "'openid'", PROVED_AT),
      },
      "",
    ),
  prime(db, read, session, { clientID }): void {
    if (session && clientID) {
      const { provedAt, expiry } = read();
      findExpiry.prime(db, [session.id, clientID, "openid", provedAt], () => expiry);
    }
  },
};
