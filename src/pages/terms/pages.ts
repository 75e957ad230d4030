import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { renderMessage } from "../../http/message-page.ts";
import { withQuery } from "../../http/query-string.ts";
import type { StepForm } from "../authenticator-pages.ts";
import { signInAddress } from "../signed-in/guards.ts";
export const termsStepForm: StepForm = {
  form: ({ settings }, ctx, { account }) => ({
    name: "terms",
    template: "terms",
    termsVersion: settings.termsVersion,
    links: [
      {
        label: "terms.leave",
        // By way of a new sign-in, as the browser may still be signed in to another account.
        href: withQuery(signInAddress(ctx, "/account/delete"), {
          prompt: "login",
          email: account.email ?? account.username ?? undefined,
        }),
      },
    ],
  }),
};

export const DATA_DELETION_PATH = "/auth/data-deletion";

/** Facebook asks for such a page, and has to be able to read it without signing in. */
export function dataDeletionPage(ctx: Context): Promise<void> {
  return renderMessage(ctx, {
    key: "notice.dataDeletion",
    address: pathAt(ctx, DATA_DELETION_PATH),
    action: { label: "ask.deleteOwn.submit", href: pathAt(ctx, "/account/delete") },
  });
}
