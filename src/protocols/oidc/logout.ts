import type { KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { signOutBrowser, signOutLeftBehind } from "../../core/features/devices/end-devices.ts";
import { withQuery } from "../../http/query-string.ts";
import { SECOND } from "../../platform/clock.ts";
import { requestMetaIn } from "./request.ts";

/** Runs after each of the library's answers, as it ends only its own session. */
export async function signOutAfterLogout(core: Core, ctx: KoaContextWithOIDC): Promise<void> {
  const { route, params, session, client, entities } = ctx.oidc ?? {};
  if (route === "end_session_confirm" && ctx.status === 303 && params?.logout) {
    nameClientOnLastPage(ctx);
    return signOutBrowser(core, requestMetaIn(ctx));
  }
  // The library has checked the ID token, and reports success at once if nobody is signed in.
  const isAtOnce = route === "end_session" && ctx.status === 200 && !session?.accountId;
  const hint = entities?.IdTokenHint?.payload;
  if (isAtOnce && hint && client) {
    await signOutLeftBehind(core, requestMetaIn(ctx), {
      accountUuid: String(hint.sub),
      clientID: client.clientId,
      provedAt: Number(hint.auth_time ?? 0) * SECOND,
    });
  }
}

/** The library's own last page would not know which app to lead back to. */
function nameClientOnLastPage(ctx: KoaContextWithOIDC): void {
  const lastPage = ctx.oidc.urlFor("end_session_success");
  if (ctx.response.get("Location") === lastPage) {
    ctx.set("Location", withQuery(lastPage, { client_id: ctx.oidc.client?.clientId }));
  }
}
