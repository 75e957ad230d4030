import Provider, { type Adapter, type AdapterPayload, errors } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { endGrant, findLiveGrant } from "../../core/features/openid/openid.ts";
import {
  consumeRecord,
  dropRecord,
  type PresentedRefreshToken,
  type RecordKey,
  readRecord,
  readRecordByUserCode,
  readRefreshToken,
  saveRecord,
  saveSuccessor,
} from "../../core/features/openid/records.ts";
import { IDENTITY } from "../../core/model/access.ts";
import { normalizeUrl } from "../../core/model/same-url.ts";
import { toSeconds } from "../../platform/clock.ts";
import { findMetadata } from "./clients.ts";
import { accessTokenAdapter } from "./introspection.ts";
import { noteLiveGrant, requestMetaIn } from "./request.ts";
import { checkDeviceConfirmation } from "./shown-account.ts";

/** How the library stores things of one kind. Clients and grants are Foyer's own. */
export function adapterFor(core: Core, kind: string): Adapter {
  const revoke = (grantId: string): Promise<void> =>
    endGrant(core, grantId, requestMetaIn(Provider.ctx));
  const records = recordAdapter(core, kind, revoke);

  switch (kind) {
    case "Client":
      return { ...records, find: (id) => findMetadata(core, id) };
    case "AuthorizationCode":
      return { ...records, find: async (id) => withSentRedirectUri(await records.find(id)) };
    case "Grant":
      return { ...records, find: (id) => findGrant(core, id), destroy: revoke };
    case "AccessToken":
      return accessTokenAdapter(core, records);
    case "RefreshToken":
      return refreshTokenAdapter(core, records, revoke);
    case "DeviceCode":
      return {
        ...records,
        findByUserCode: async (code) => {
          // The last moment at which the library has read the form, and not yet used the code.
          checkDeviceConfirmation(Provider.ctx);
          const found = await records.findByUserCode(code);
          // Whoever has confirmed and not yet signed in may come back and confirm again.
          return found ? { ...found, inFlight: false } : undefined;
        },
      };
    default:
      return records;
  }
}

function recordAdapter(
  core: Core,
  kind: string,
  revoke: (grantId: string) => Promise<void>,
): Adapter {
  const keyOf = (id: string): RecordKey => ({ kind, id });
  return {
    upsert: (id, payload, lifetime) => saveRecord(core, keyOf(id), payload, lifetime ?? 0),
    find: (id) => readRecord(core, keyOf(id)) as Promise<AdapterPayload | undefined>,
    findByUserCode: (code) =>
      readRecordByUserCode(core, code) as Promise<AdapterPayload | undefined>,
    destroy: (id) => dropRecord(core, keyOf(id)),

    // The library reads and then consumes, so it cannot see two who use a code at once.
    consume: async (id) => {
      if (!(await consumeRecord(core, keyOf(id)))) {
        const grantId = (await readRecord(core, keyOf(id)))?.grantId;
        if (grantId) {
          await revoke(grantId);
        }
        throw kind === "PushedAuthorizationRequest"
          ? new errors.InvalidRequestUri("request_uri was already used")
          : new errors.InvalidGrant("code already consumed");
      }
    },

    // No token is bound to one of the library's sessions.
    findByUid: async () => undefined,
    // Every use of a token looks up its grant, so ending the grant ends them all.
    revokeByGrantId: async () => undefined,
  };
}

function refreshTokenAdapter(
  core: Core,
  records: Adapter,
  revoke: (grantId: string) => Promise<void>,
): Adapter {
  const presented = (id: string): PresentedRefreshToken => ({
    kind: "RefreshToken",
    id,
    isPublicClient: Provider.ctx?.oidc.client?.clientAuthMethod === "none",
  });
  return {
    ...records,
    find: (id) => readRefreshToken(core, presented(id)) as Promise<AdapterPayload | undefined>,

    // It is consumed as its successor is saved, so that a fault between the two costs no grant.
    consume: async () => undefined,
    upsert: async (jti, payload, lifetime) => {
      const used = Provider.ctx?.oidc.entities.RotatedRefreshToken;
      if (!used?.grantId) {
        return records.upsert(jti, payload, lifetime);
      }
      const next = { ...payload, jti, grantId: used.grantId };
      if (!(await saveSuccessor(core, presented(used.jti), next, lifetime ?? 0))) {
        await revoke(used.grantId);
        throw new errors.InvalidGrant("refresh token already used");
      }
    },
  };
}

/** openid-client trades a code with the address as the browser spells it, which may add a slash. */
function withSentRedirectUri(
  code: Awaited<ReturnType<Adapter["find"]>>,
): AdapterPayload | undefined {
  const sent = Provider.ctx?.oidc.params?.redirect_uri;
  if (!code) {
    return undefined;
  }
  const isSame =
    typeof sent === "string" && normalizeUrl(sent) === normalizeUrl(code.redirectUri ?? "");
  return isSame ? { ...code, redirectUri: sent } : code;
}

/** It holds all that the client may have now. A token still has only the scopes asked for. */
async function findGrant(core: Core, id: string): Promise<AdapterPayload | undefined> {
  const { ctx } = Provider;
  const meta = ctx?.oidc.route === "token" ? requestMetaIn(ctx) : undefined;
  const grant = await findLiveGrant(core, id, { meta });
  if (!grant) {
    return undefined;
  }
  noteLiveGrant(ctx, grant);
  const { [IDENTITY]: scope, ...resources } = Object.fromEntries(
    Object.entries(grant.access).map(([target, scopes]) => [target, scopes.join(" ")]),
  );
  return {
    kind: "Grant",
    jti: id,
    accountId: grant.account.uuid,
    clientId: grant.client.clientID,
    exp: toSeconds(grant.expiresAt),
    openid: { scope },
    resources,
  };
}
