import { randomUUID } from "node:crypto";
import { DAY, MINUTE, SECOND, toSeconds } from "../../../../platform/clock.ts";
import type { Core } from "../../../core.ts";
import { clientNamed } from "../../../services/clients/find-client.ts";
import type { Carrier } from "../../../services/outbox/attempt.ts";
import { post } from "../../../services/outbox/post.ts";

// OpenID Connect Back-Channel Logout 1.0, sections 2.4 and 2.5.

const EVENT = "http://schemas.openid.net/event/backchannel-logout";
const LIFETIME = 2 * MINUTE;
const TIMEOUT = 10 * SECOND;
/** Enough for an app that is down over a weekend. */
const GIVE_UP_AFTER = 3 * DAY;

/** A 400 is tried again too: apps answer so when their own store or their fetch of the keys fails. */
export function logoutCarrier(core: Core, clientID: string): Carrier {
  return {
    noun: "logout",
    giveUpAfter: GIVE_UP_AFTER,
    async deliver(json, _id, stopped): ReturnType<Carrier["deliver"]> {
      const url = (await clientNamed(core, clientID))?.backchannelLogoutURI;
      if (!url) {
        return "obsolete";
      }
      const token = await signLogoutToken(core, clientID, JSON.parse(json));
      return post(core.clock, {
        receiver: `the client ${clientID} at ${new URL(url).host}`,
        url,
        headers: { "content-type": "application/x-www-form-urlencoded" },
        body: new URLSearchParams({ logout_token: token }).toString(),
        timeLimit: TIMEOUT,
        stopped,
      });
    },
  };
}

/** A new one for each try, so that a retry is neither expired nor taken for a replay. */
async function signLogoutToken(
  core: Core,
  clientID: string,
  { sub, sid }: { sub: string; sid: string },
): Promise<string> {
  const { sign } = await core.keyring.signer(core.db);
  const now = core.clock.now();
  const claims = {
    iss: core.settings.url.base,
    aud: clientID,
    iat: toSeconds(now),
    exp: toSeconds(now + LIFETIME),
    jti: randomUUID(),
    events: { [EVENT]: {} },
    sub,
    sid,
  };
  return sign(claims, "logout+jwt");
}
