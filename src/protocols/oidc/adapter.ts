import Provider, { type Adapter, type AdapterPayload, errors } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { type Presented, readPresented } from "../../core/features/openid/issue.ts";
import { endGrant, findLiveGrant } from "../../core/features/openid/openid.ts";
import {
  consumeRecord,
  dropRecord,
  type RecordKey,
  readRecord,
  readRecordByUserCode,
  saveRecord,
} from "../../core/features/openid/records.ts";
import { IDENTITY } from "../../core/model/access.ts";
import { normalizeUrl } from "../../core/model/same-url.ts";
import { toSeconds } from "../../platform/clock.ts";
import { jwtIn } from "./api-token-disguise.ts";
import { findMetadata } from "./clients.ts";
import { accessTokenAdapter } from "./introspection.ts";
import { coreIn, issueIn, liveGrantOf, noteLiveGrant, requestMetaIn } from "./request.ts";
import { checkDeviceConfirmation } from "./shown-account.ts";

type Found = Promise<AdapterPayload | undefined>;

/** How the library stores things of one kind. Clients and grants are Foyer's own. */
export function adapterFor(core: Core, kind: string): Adapter {
  const revoke = (grantId: string): Promise<void> =>
    endGrant(core, grantId, requestMetaIn(Provider.ctx));
  const records = recordAdapter(core, kind, revoke);

  switch (kind) {
    case "Client":
      return { ...records, find: (id) => findMetadata(core, id) };
    case "AuthorizationCode": {
      const codes = redeemableAdapter(kind, records);
      return { ...codes, find: async (id) => withSentRedirectUri(await codes.find(id)) };
    }
    case "Grant":
      return { ...records, find: findGrant, destroy: revoke };
    case "AccessToken":
      return accessTokenAdapter(core, issuedAdapter(kind, records));
    case "ClientCredentials":
      return issuedAdapter(kind, records);
    case "RefreshToken":
      return redeemableAdapter(kind, issuedAdapter(kind, records));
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
    find: (id) => readRecord(core, keyOf(id)) as Found,
    findByUserCode: (code) => readRecordByUserCode(core, code) as Found,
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

/** For the kinds that the token endpoint issues. `completeIssue` stores them. */
function issuedAdapter(kind: string, records: Adapter): Adapter {
  return {
    ...records,
    // An API's JWT is none of them, and an introspection would look for it among all.
    find: async (id) =>
      jwtIn(id) ? undefined : (readRecord(coreIn(Provider.ctx), { kind, id }) as Found),
    upsert: async (id, payload, lifetimeInSeconds = 0) =>
      void issueIn(Provider.ctx).records.push({ kind, id, payload, lifetimeInSeconds }),
  };
}

/** For the kinds that it redeems. `completeIssue` uses them up. */
function redeemableAdapter(kind: string, records: Adapter): Adapter {
  const presented = (id: string): Presented => ({
    kind,
    id,
    isPublicClient: Provider.ctx?.oidc.client?.clientAuthMethod === "none",
  });
  return {
    ...records,
    find: async (id) =>
      jwtIn(id) ? undefined : (readPresented(coreIn(Provider.ctx), presented(id)) as Found),
    async consume(id): Promise<void> {
      issueIn(Provider.ctx).used = presented(id);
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
async function findGrant(id: string): Found {
  const { ctx } = Provider;
  const meta = ctx?.oidc.route === "token" ? requestMetaIn(ctx) : undefined;
  const noted = liveGrantOf(ctx);
  const grant = noted?.id === id ? noted : await findLiveGrant(coreIn(ctx), id, { meta });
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
