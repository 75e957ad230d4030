import { tryClient } from "../../core/features/administration/try-client.ts";
import { labelOf } from "../../core/model/account.ts";
import { type Client, homeOf } from "../../core/model/client.ts";
import { viaFoyer } from "../../core/model/own-client.ts";
import { urlAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { withQuery } from "../../http/query-string.ts";
import { typedValue } from "../forms/form.ts";
import { type Page, showNotFound } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";

// "Try a sign-in" leads through the client's own sign-in pages, and ends here and not at the app, which
// may not exist yet and would refuse an answer that it has not asked for.

/** Outside the console, as the trial may be with any account. */
export const TRIAL_PATH = "/account/try-app";

export function trialAddress(ctx: Context, { clientID }: Client): string {
  const state = withQuery(TRIAL_PATH, { id: clientID });
  return urlAt(ctx, "/auth/login", { clientID: viaFoyer(clientID), state, prompt: "login" });
}

export const trialPage: Page = async (request) => {
  const { core, ctx, caller } = request;
  const trial = await tryClient(core, caller, typedValue(ctx, "id") ?? "");
  if (!trial.ok) {
    return showNotFound(ctx, "/account");
  }
  const { client: app, groups, refusal } = trial;
  ctx.state.language = "en";
  return renderSignedInPage(request, "console/client-trial", {
    app,
    groups,
    reason: refusal?.reason,
    account: caller.account,
    label: labelOf(caller.account),
    methods: caller.methods,
    home: homeOf(app),
    again: trialAddress(ctx, app),
  });
};
