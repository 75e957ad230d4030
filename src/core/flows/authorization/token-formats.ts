import { randomBytes, randomUUID } from "node:crypto";
import { HOUR, SECOND, toSeconds } from "../../../platform/clock.ts";
import { hashSecret, randomSecret } from "../../../platform/secrets.ts";
import { isVerified } from "../../model/account.ts";
import { DEFAULT_TOKEN_LIFETIME } from "../../model/client-definition.ts";
import { hasSecondFactor } from "../../model/sign-in-method.ts";
import type { Protocol } from "../../model/token.ts";
import { isReadOnlyToken } from "../../services/tokens/sessions.ts";
import { findLiveAccessToken } from "../../services/tokens/store.ts";
import { authorizeToken } from "./authorize.ts";
import { type Minted, type Minting, mintToken } from "./mint-token.ts";
import { optionalClaims } from "./optional-claims.ts";
import { mintFamily } from "./token-family.ts";

const AUTH1_LIFETIME = 23 * HOUR;
/** With its name, a longer one is more than a browser keeps as a cookie (RFC 6265, 6.1). */
const LONG_JWT = 4000;

/** Each protocol has its own kind of token, and its own rule for the earlier ones. */
export const TOKEN_FORMATS: Record<Protocol, (minting: Minting) => Minted | Promise<Minted>> = {
  entrecode: mintJwt,
  auth1: (minting) =>
    mintToken(minting, { value: randomSecret(), expiresAt: minting.now + AUTH1_LIFETIME }),
  signal: (minting) => mintOnlyToken(minting, { value: randomBytes(24).toString("base64url") }),
  swiftarr: mintSharedToken,
  gorb: mintFamily,
  openid: mintGrant,
  proxy: mintGrant,
};

async function mintJwt(minting: Minting): Promise<Minted> {
  const { core, db, attempt, now } = minting;
  const { account, client, lifetime = client?.tokenLifetime ?? DEFAULT_TOKEN_LIFETIME } = attempt;
  const id = randomUUID();
  const iat = toSeconds(now);
  const exp = iat + lifetime;
  const { kid, sign } = await minting.signer();
  const value = await sign({
    iss: core.settings.tokenIssuer,
    sub: account.uuid,
    aud: client?.clientID ?? (core.settings.isStrict ? core.settings.url.base : undefined),
    jti: id,
    iat,
    exp,
    email: account.email,
    email_verified: isVerified(account),
    ...(await optionalClaims(core, db, account, client?.claims)),
  });
  if (value.length > LONG_JWT) {
    core.log.warn(
      `Client ${client?.clientID}: a token of ${value.length} bytes is too long for a cookie, and may be for a URL or a header. Give it fewer claims`,
    );
  }
  return { ...mintToken(minting, { id, value, expiresAt: exp * SECOND }), kid };
}

/** It lasts until the account's next sign-in through the same protocol. */
function mintOnlyToken(minting: Minting, token: { id?: string; value: string }): Minted {
  const minted = mintToken(minting, { ...token, expiresAt: null });
  return { ...minted, replaces: minting.attempt.protocol };
}

/** The token is derived from its row's ID, so it can be given out again and is still not stored. */
async function mintSharedToken(minting: Minting): Promise<Minted> {
  const { core, db, attempt, now } = minting;
  const derive = (id: string): string =>
    core.vault.derive("shared-token", id).subarray(0, 16).toString("base64");

  const live = await findLiveAccessToken(db, attempt.account.id, attempt.protocol, now);
  // Whoever got it with a password alone must not gain the second factor of this sign-in.
  const isWeaker = live && hasSecondFactor(attempt.proof.methods) && !hasSecondFactor(live.methods);
  // One from a recovery may be under the limits of a backend.
  const isLimited = live && (isReadOnlyToken(core, live) || (await authorizeToken(core, db, live)));
  // After a change of FOYER_SECRET it cannot be derived again.
  if (live && !isWeaker && !isLimited && hashSecret(derive(live.id)) === live.hash) {
    const { id, issuedAt } = live;
    return { issued: { id, value: derive(id), issuedAt, expiresAt: null }, tokens: [] };
  }
  const id = randomUUID();
  return mintOnlyToken(minting, { id, value: derive(id) });
}

function mintGrant(minting: Minting): Minted {
  const lifetime = minting.attempt.client?.tokenLifetime ?? DEFAULT_TOKEN_LIFETIME;
  const expiresAt = minting.now + lifetime * SECOND;
  return mintToken(minting, { purpose: "grant", value: randomSecret(), expiresAt });
}
