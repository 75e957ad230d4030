import { decodeJwt } from "jose/jwt/decode";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Asked, Core } from "../../core.ts";
import { UUID } from "../../model/username.ts";
import { ATTRIBUTE_VALUES } from "../../services/attributes/store.ts";
import { CONSENT } from "../../services/clients/consent-store.ts";
import { ifClientId } from "../../services/clients/find-client.ts";
import { SELF_REGISTERED_CLIENTS } from "../../services/clients/self-registered-store.ts";
import { STORED_APIS, STORED_CLIENTS } from "../../services/clients/store.ts";
import { GROUPS } from "../../services/groups/member-store.ts";
import { PUBLISHED_KEYS } from "../../services/keys/store.ts";
import { EARLIER_GRANT } from "../../services/tokens/grant-store.ts";
import { coreForOneRequest, defineReadAhead } from "../../services/tokens/read-ahead-store.ts";
import { TRUSTED_BROWSERS } from "../../steps/mfa/store.ts";
import { REVOKED } from "./api-tokens.ts";
import { STANDING } from "./issue-store.ts";
import { hashOf, type RecordKey } from "./records.ts";
import { IS_ASKED_GRANT, OPENID_RECORDS } from "./store.ts";

// Each OpenID request reads all that it needs in one statement. Nothing in what it names is checked
// yet: that only picks the rows which the rules then judge.

const FOR_ACCESS = [STORED_CLIENTS, SELF_REGISTERED_CLIENTS, STORED_APIS, GROUPS, CONSENT];
const FOR_GRANT = [...FOR_ACCESS, OPENID_RECORDS, ATTRIBUTE_VALUES];

const withSession = defineReadAhead("authorization", [
  ...FOR_ACCESS,
  TRUSTED_BROWSERS,
  EARLIER_GRANT,
]);
const withGrant = defineReadAhead("grant", FOR_GRANT, IS_ASKED_GRANT);
const withStanding = defineReadAhead("redeemable", [...FOR_GRANT, STANDING], IS_ASKED_GRANT);
const withKeys = defineReadAhead("api-token", [...FOR_GRANT, PUBLISHED_KEYS], IS_ASKED_GRANT);

export function readAheadForAuthorization(
  core: Core,
  sessionKey: string,
  clientID: unknown,
): Promise<Core> {
  return withSession(core, { hash: hashSecret(sessionKey), clientID: ifClientId(clientID) });
}

/** The records that a token may be, of which one at most exists. */
export type Candidates = Partial<Record<"redeemable" | "access" | "other", RecordKey>>;

export function readAheadForToken(
  core: Core,
  { redeemable, access, other }: Candidates,
  clientID?: string,
): Promise<Core> {
  return (redeemable ? withStanding : withGrant)(core, {
    clientID: ifClientId(clientID),
    redeemable: redeemable && hashOf(redeemable),
    access: access && hashOf(access),
    other: other && hashOf(other),
  });
}

export function readAheadForApiToken(core: Core, jwt: string, clientID: string): Promise<Core> {
  return withKeys(core, { ...namedIn(jwt), clientID: ifClientId(clientID) });
}

/** A request without a token has nothing to read ahead, but still asks about its client and API often. */
export function readOnce(core: Core): Core {
  return coreForOneRequest(core);
}

function namedIn(jwt: string): Asked {
  try {
    const { grant, jti } = decodeJwt(jwt);
    return typeof grant === "string" && UUID.test(grant)
      ? { tokenId: grant }
      : { other: hashOf({ kind: REVOKED, id: String(jti) }) };
  } catch {
    return {};
  }
}
