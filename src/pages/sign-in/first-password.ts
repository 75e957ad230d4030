import type { Core } from "../../core/core.ts";
import type { Account } from "../../core/model/account.ts";
import type { Refusal } from "../../core/outcome.ts";
import type { Context } from "../../http/context.ts";
import { backToApp } from "../../http/message-page.ts";
import { tokenInQuery } from "../../http/presented-token.ts";
import type { Flow } from "../../web/flow.ts";
import { flowAddress } from "../forms/flow-page.ts";
import { type FormPage, showFormPage, typedValue } from "../forms/form.ts";

/** The sign-up page, for a visitor who brings the token of an account without a password. */
export function showFirstPassword(
  core: Core,
  ctx: Context,
  flow: Flow,
  { email }: Account,
  refusal?: Refusal,
): Promise<void> {
  const address = flowAddress(ctx, flow, "/auth/signup", { token: tokenInQuery(ctx) });
  const formPage: FormPage = {
    name: email === null ? "keepGuest" : "firstPassword",
    fields: [email === null ? "email" : "account", "newPassword"],
    typed: { email: email ?? typedValue(ctx, "email") },
    alternative: backToApp(flow.client, "action.cancel"),
    captchaSiteKey: core.settings.captcha?.siteKey,
    address,
    client: flow.client,
  };
  return showFormPage(core, ctx, formPage, refusal);
}
