import type { KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { signOutBrowser, signOutLeftBehind } from "../../core/features/devices/end-devices.ts";
import { isNavigation } from "../../http/negotiation.ts";
import { withQuery } from "../../http/query-string.ts";
import { SECOND } from "../../platform/clock.ts";
import { foyerClientOf } from "./metadata.ts";
import { outerOf, requestMetaIn } from "./request.ts";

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
  if (isAtOnce && hint && client && !foyerClientOf(client).thirdParty) {
    await signOutLeftBehind(core, requestMetaIn(ctx), {
      accountUuid: String(hint.sub),
      clientID: client.clientId,
      provedAt: Number(hint.auth_time ?? 0) * SECOND,
    });
  }
  // With nothing to confirm, a browser is spared the form that sends itself, also on the way back.
  if (isAtOnce && isNavigation(outerOf(ctx))) {
    const uri = params?.post_logout_redirect_uri as string | undefined;
    const state = params?.state as string | undefined;
    ctx.status = 303;
    ctx.redirect(uri ? withQuery(uri, { state }) : ctx.oidc.urlFor("end_session_success"));
    nameClientOnLastPage(ctx);
  }
}

/** The library's own last page would not know which app to lead back to. */
function nameClientOnLastPage(ctx: KoaContextWithOIDC): void {
  const lastPage = ctx.oidc.urlFor("end_session_success");
  if (ctx.response.get("Location") === lastPage) {
    ctx.set("Location", withQuery(lastPage, { client_id: ctx.oidc.client?.clientId }));
  }
}
