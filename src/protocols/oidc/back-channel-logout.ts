import type Provider from "oidc-provider";
import { liveGrantOf } from "./request.ts";

// The library's own back-channel logout goes by its own sessions, which hold nothing here, and so is
// off. Core sends the logout tokens. This gives apps the `sid` that those will name.

export const BACK_CHANNEL_DISCOVERY = {
  backchannel_logout_supported: true,
  backchannel_logout_session_supported: true,
};

/** From the grant, and not from the code or refresh token, which may be from before an upgrade. */
export function addSidToIdTokens({ IdToken }: Provider): void {
  const { issue } = IdToken.prototype;
  IdToken.prototype.issue = function (context): Promise<string> {
    if (context.use === "idtoken" && this.ctx) {
      this.set("sid", liveGrantOf(this.ctx)?.sid);
    }
    return issue.call(this, context);
  };
}
