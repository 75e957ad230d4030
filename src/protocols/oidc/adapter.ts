import Provider, { type Adapter, type AdapterPayload, errors } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { endGrant, findLiveGrant, findOpenIdClient } from "../../core/features/openid/openid.ts";
import {
  consumeRecord,
  dropRecord,
  readRecord,
  readRecordByUserCode,
  saveRecord,
} from "../../core/features/openid/records.ts";
import { toSeconds } from "../../platform/clock.ts";
import { SCOPES, toMetadata } from "./metadata.ts";
import { requestMetaIn } from "./request.ts";

/** How the library stores things of one kind. Clients and grants are Foyer's own. */
export function adapterFor(core: Core, kind: string): Adapter {
  const revoke = (grantId: string): Promise<void> =>
    endGrant(core, grantId, requestMetaIn(Provider.ctx));
  const records = recordAdapter(core, kind, revoke);

  switch (kind) {
    case "Client":
      return {
        ...records,
        find: (id) => findOpenIdClient(core, id).then((one) => one && toMetadata(one)),
      };
    case "Grant":
      return { ...records, find: (id) => findGrant(core, id), destroy: revoke };
    default:
      return records;
  }
}

function recordAdapter(
  core: Core,
  kind: string,
  revoke: (grantId: string) => Promise<void>,
): Adapter {
  return {
    upsert: (id, payload, lifetime) => saveRecord(core, { kind, id }, payload, lifetime ?? 0),
    find: (id) => readRecord(core, { kind, id }) as Promise<AdapterPayload | undefined>,
    findByUserCode: (code) =>
      readRecordByUserCode(core, code) as Promise<AdapterPayload | undefined>,
    destroy: (id) => dropRecord(core, { kind, id }),

    // The library reads and then consumes, so it cannot see two who use a code at once.
    consume: async (id) => {
      if (!(await consumeRecord(core, { kind, id }))) {
        const grantId = (await readRecord(core, { kind, id }))?.grantId;
        if (grantId) {
          await revoke(grantId);
        }
        throw new errors.InvalidGrant("code already consumed");
      }
    },

    // No token is bound to one of the library's sessions.
    findByUid: async () => undefined,
    // Every use of a token looks up its grant, so ending the grant ends them all.
    revokeByGrantId: async () => undefined,
  };
}

/** A first-party client is granted every scope. A token still has only those asked for. */
async function findGrant(core: Core, id: string): Promise<AdapterPayload | undefined> {
  const grant = await findLiveGrant(core, id);
  return (
    grant && {
      kind: "Grant",
      jti: id,
      accountId: grant.accountUuid,
      clientId: grant.clientID,
      exp: toSeconds(grant.expiresAt),
      openid: { scope: SCOPES.join(" ") },
    }
  );
}
