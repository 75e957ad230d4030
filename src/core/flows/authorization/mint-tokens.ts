import { randomBytes, randomUUID } from "node:crypto";
import { HOUR, SECOND, toSeconds } from "../../../platform/clock.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import { hashSecret, randomSecret } from "../../../platform/secrets.ts";
import type { Core, Signer } from "../../core.ts";
import { type Account, isVerified } from "../../model/account.ts";
import { DEFAULT_TOKEN_LIFETIME } from "../../model/client-definition.ts";
import type { IssuedToken } from "../../model/token.ts";
import { endTokens, findLiveTokens } from "../../services/tokens/store.ts";
import { startFamily } from "./token-family.ts";
import {
  type Issue,
  type MintedToken,
  recordToken,
  type TokenOrder,
  type TokenRequest,
} from "./token-rows.ts";

const AUTH1_LIFETIME = 23 * HOUR;

/** Call with the account locked. Each protocol has its own kind of token, and its own rule. */
export async function issueToken(
  core: Core,
  trx: Transaction,
  account: Account,
  recipient: TokenRequest,
): Promise<IssuedToken> {
  const issue = { trx, account, recipient, now: core.clock.now() };
  switch (recipient.protocol ?? "entrecode") {
    case "entrecode":
      return recordToken(issue, await mintJwt(core, issue, await core.keyring.signer(trx)));
    case "auth1":
      return recordToken(issue, mintAuth1Token(issue));
    case "signal":
      return replaceEarlierTokens(issue, { value: randomBytes(24).toString("base64url") });
    case "swiftarr":
      return shareOneToken(core, issue);
    case "gorb":
      return startFamily(core, issue);
    case "openid":
    case "proxy":
      throw new Error("These protocols get a grant, not a token");
  }
}

/** Whether the token is one row, and leaves the account's others alone. */
export function isLoneToken({ protocol = "entrecode" }: TokenRequest): boolean {
  return protocol === "entrecode" || protocol === "auth1";
}

export async function mintLoneToken(
  core: Pick<Core, "settings">,
  order: TokenOrder,
  signer: Signer,
): Promise<MintedToken> {
  return order.recipient.protocol === "auth1"
    ? mintAuth1Token(order)
    : mintJwt(core, order, signer);
}

function mintAuth1Token({ now }: TokenOrder): MintedToken {
  return { value: randomSecret(), expiresAt: now + AUTH1_LIFETIME };
}

async function mintJwt(
  core: Pick<Core, "settings">,
  { account, recipient, now }: TokenOrder,
  signer: Signer,
): Promise<MintedToken> {
  const { client, lifetime = client?.tokenLifetime ?? DEFAULT_TOKEN_LIFETIME } = recipient;
  const id = randomUUID();
  const iat = toSeconds(now);
  const exp = iat + lifetime;

  const value = await signer.sign({
    iss: core.settings.tokenIssuer,
    sub: account.uuid,
    aud: client?.clientID,
    jti: id,
    iat,
    exp,
    email: account.email,
    email_verified: isVerified(account),
  });
  return { id, value, expiresAt: exp * SECOND };
}

async function replaceEarlierTokens(
  issue: Issue,
  token: { id?: string; value: string },
): Promise<IssuedToken> {
  const { trx, account, recipient, now } = issue;
  await endTokens(trx, { accountId: account.id, protocol: recipient.protocol }, now);
  return recordToken(issue, { ...token, expiresAt: null });
}

/** The token is derived from its row's ID, so it can be given out again and is still not stored. */
async function shareOneToken(core: Core, issue: Issue): Promise<IssuedToken> {
  const derive = (id: string): string =>
    core.vault.derive("shared-token", id).subarray(0, 16).toString("base64");

  const [live] = await findLiveTokens(issue.trx, issue.account.id, "swiftarr", issue.now);
  // After a change of FOYER_SECRET it cannot be derived again.
  if (live && hashSecret(derive(live.id)) === live.hash) {
    return { value: derive(live.id), issuedAt: live.issuedAt, expiresAt: null };
  }
  const id = randomUUID();
  return replaceEarlierTokens(issue, { id, value: derive(id) });
}
