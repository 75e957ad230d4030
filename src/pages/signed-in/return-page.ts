import type { Core } from "../../core/core.ts";
import { urlAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { text } from "../../http/input/fields.ts";

const SEALED = "sealed.";

/** For a path that holds a token. A reset would store the flow's `state` as it is. */
export async function sealedReturn({ vault }: Core, path: string): Promise<string> {
  return SEALED + (await vault.seal("return", path));
}

/** Where a sign-in to Foyer itself ends. Anyone can choose its `state`, so that is checked. */
export async function returnPage({ vault }: Core, ctx: Context): Promise<void> {
  const state = text.safeParse(ctx.state.query.get("state")).data ?? "";
  const opened =
    state.startsWith(SEALED) && (await vault.open("return", state.slice(SEALED.length)));
  const isPage =
    /^\/(?:account|admin|oidc\/interaction|auth\/forward)[\w/~.-]*(?:\?|$)/.test(state) &&
    !state.includes("/..");
  ctx.redirect(urlAt(ctx, opened || (isPage ? state : "/account")));
}
