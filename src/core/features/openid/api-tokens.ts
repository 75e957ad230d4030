import type { JWTPayload } from "jose";
import { toSeconds } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import { IDENTITY } from "../../model/access.ts";
import type { Api } from "../../model/api.ts";
import { type Client, credentialsOf } from "../../model/client.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { UUID } from "../../model/username.ts";
import { findApi } from "../../services/clients/find-api.ts";
import { findOwnScopes } from "../../services/clients/own-scopes.ts";
import { findRoles, type Roles } from "../../services/groups/member-store.ts";
import { endGrant, findLiveGrant, findOpenIdClient, type LiveGrant } from "./openid.ts";
import { markOnce, readRecord } from "./records.ts";

// The JWT access tokens of RFC 9068. None is stored: its claim `grant` leads to what it stems from.

export const API_TOKEN_TYPE = "at+jwt";

export const REVOKED = "RevokedToken";

const OWN_CLAIMS = ["jti", "aud", "client_id", "grant"];

export interface ApiTokenClaims extends JWTPayload {
  jti: string;
  aud: string;
  exp: number;
  client_id: string;
  scope?: string;
  grant: string;
  /** RFC 9449, 6.1. Whoever takes the token has to ask for a proof of this key. */
  cnf?: { jkt: string };
}

/** A token as things stand now, which may be less than its claims say. */
export interface LiveApiToken extends Roles {
  claims: ApiTokenClaims;
  api: Api;
  client: Client;
  /** Undefined for a client's own token. */
  grant: LiveGrant | undefined;
  scopes: string[];
}

/** What Foyer adds to the standard claims. */
export async function describeAccess(
  core: Core,
  { client, api, grant, scopes }: Pick<LiveApiToken, "client" | "api" | "grant" | "scopes">,
): Promise<Roles & { grant: string }> {
  const behindScopes = api.scopes.flatMap(({ name, permission }) =>
    permission && scopes.includes(name) ? [permission] : [],
  );
  const permissions = [...new Set(behindScopes)];
  if (!grant) {
    return { permissions, groups: [], grant: grantOf(core, client) };
  }
  const roles = await findRoles(core.db, grant.account);
  // A third party can read its tokens, so they hold no more than it was allowed to learn.
  const knowsGroups = grant.access[IDENTITY]?.includes("groups");
  const told = client.thirdParty ? { permissions, groups: knowsGroups ? roles.groups : [] } : roles;
  return { ...told, grant: grant.id };
}

/** Only the signature, type, issuer, time and shape. Undefined if one of them is wrong. */
export async function verifyApiToken(core: Core, jwt: string): Promise<ApiTokenClaims | undefined> {
  const claims = await core.keyring.verify(core.db, jwt, {
    typ: API_TOKEN_TYPE,
    issuer: core.settings.url.base,
    currentDate: new Date(core.clock.now()),
  });
  // An imported key has signed another server's tokens too, perhaps under this very issuer.
  return claims && isShapedAsOwn(claims) ? claims : undefined;
}

function isShapedAsOwn(claims: JWTPayload): claims is ApiTokenClaims {
  const grant = String(claims.grant);
  return (
    OWN_CLAIMS.every((name) => typeof claims[name] === "string") &&
    (UUID.test(grant) || grant.startsWith(OWN_GRANT))
  );
}

/** Undefined unless Foyer would issue it now. The limits of an `asker` hold too. */
export async function checkApiToken(
  core: Core,
  jwt: string,
  asker?: Client,
): Promise<LiveApiToken | undefined> {
  const claims = await verifyApiToken(core, jwt);
  const api = claims && (await findApi(core, claims.aud));
  const holder = api && (await findHolder(core, claims, api, asker));
  if (!holder) {
    return undefined;
  }
  const { client, grant, allowed } = holder;
  const scopes = (claims.scope ?? "").split(" ").filter((scope) => allowed.includes(scope));
  const { permissions, groups } = await describeAccess(core, { client, api, grant, scopes });
  return { claims, api, client, grant, scopes, permissions, groups };
}

async function findHolder(
  core: Core,
  claims: ApiTokenClaims,
  api: Api,
  asker: Client | undefined,
): Promise<(Pick<LiveApiToken, "client" | "grant"> & { allowed: string[] }) | undefined> {
  if (!isClientsOwn(claims)) {
    const grant = await findLiveGrant(core, claims.grant, { asker });
    const allowed = grant?.access[api.resource];
    return allowed && { client: grant.client, grant, allowed };
  }
  const client = await findOpenIdClient(core, claims.client_id);
  const scopes = client && (await findOwnScopes(core, client, api));
  const allowed = scopes?.map(({ name }) => name);
  const isLive =
    client &&
    allowed &&
    claims.grant === grantOf(core, client) &&
    !(await readRecord(core, { kind: REVOKED, id: claims.jti }));
  return isLive ? { client, grant: undefined, allowed } : undefined;
}

/** A person's token takes its grant with it, as an opaque one does. */
export async function revokeApiToken(
  core: Core,
  claims: ApiTokenClaims,
  meta: RequestMeta,
): Promise<void> {
  if (isClientsOwn(claims)) {
    await markOnce(
      core,
      { kind: REVOKED, id: claims.jti },
      claims.exp - toSeconds(core.clock.now()),
    );
  } else {
    await endGrant(core, claims.grant, meta);
  }
}

const OWN_GRANT = "client.";

function isClientsOwn({ grant }: ApiTokenClaims): boolean {
  return grant.startsWith(OWN_GRANT);
}

/** Keyed, or whoever sees a token could test guesses of the client's secret against it. */
function grantOf({ vault }: Core, client: Client): string {
  const derived = vault.derive("client-credentials", credentialsOf(client));
  return OWN_GRANT + derived.subarray(0, 16).toString("base64url");
}
