import type Provider from "oidc-provider";
import type { LiveGrant } from "../../core/features/openid/openid.ts";

// The library's own back-channel logout goes by its own sessions, which hold nothing here, and so is
// off. Core sends the logout tokens. This gives apps the `sid` that those will name.

export const BACK_CHANNEL_DISCOVERY = {
  backchannel_logout_supported: true,
  backchannel_logout_session_supported: true,
};

const sids = new WeakMap<object, string>();

/** Every request for tokens looks up its grant first, so the `sid` costs no query of its own. */
export function noteSid(ctx: object | undefined, grant: LiveGrant | undefined): void {
  if (ctx && grant?.sid) {
    sids.set(ctx, grant.sid);
  }
}

/** From the grant, and not from the code or refresh token, which may be from before an upgrade. */
export function addSidToIdTokens({ IdToken }: Provider): void {
  const { issue } = IdToken.prototype;
  IdToken.prototype.issue = function (context): Promise<string> {
    if (context.use === "idtoken" && this.ctx) {
      this.set("sid", sids.get(this.ctx));
    }
    return issue.call(this, context);
  };
}
