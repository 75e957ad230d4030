import type { Core } from "../../core/core.ts";
import { homeOf } from "../../core/model/client.ts";
import { urlAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { text } from "../../http/input/fields.ts";
import { finishHandover } from "../../web/handover.ts";
import { clientInLink } from "../../web/named-client.ts";
import { typedValue } from "../forms/form.ts";

const SEALED = "sealed.";

/** For a path that holds a token. A reset would store the flow's `state` as it is. */
export async function sealedReturn({ vault }: Core, path: string): Promise<string> {
  return SEALED + (await vault.seal("return", path));
}

/**
 * Where a sign-in to Foyer itself ends, and with a `clientID` the way to that app's home. Anyone can
 * choose the `state`, so that is checked.
 */
export async function returnPage(core: Core, ctx: Context): Promise<void> {
  if (await finishHandover(core, ctx)) {
    return;
  }
  const app = await clientInLink(core, typedValue(ctx, "clientID"));
  const home = app && homeOf(app);
  if (home) {
    return ctx.redirect(home);
  }
  const state = text.safeParse(ctx.state.query.get("state")).data ?? "";
  const opened =
    state.startsWith(SEALED) && (await core.vault.open("return", state.slice(SEALED.length)));
  const isPage =
    /^\/(?:account|admin|oidc\/interaction|auth\/forward)[\w/~.-]*(?:\?|$)/.test(state) &&
    !state.includes("/..");
  ctx.redirect(urlAt(ctx, opened || (isPage ? state : "/account")));
}
