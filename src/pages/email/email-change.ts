import type { Core } from "../../core/core.ts";
import { isCorrectable } from "../../core/features/email-change/correct-email.ts";
import { confirmEmailChange, pendingEmail } from "../../core/features/email-change/email-change.ts";
import {
  previewUndo,
  undoEmailChange,
} from "../../core/features/email-change/undo-email-change.ts";
import { type Account, hasUnprovedAddress } from "../../core/model/account.ts";
import { usesRedirectFlow } from "../../core/model/client.ts";
import { ownClient } from "../../core/model/own-client.ts";
import type { Session } from "../../core/model/session.ts";
import { clientNamed } from "../../core/services/clients/find-client.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { reportFault } from "../../http/faults.ts";
import { chosenLanguage } from "../../http/language.ts";
import { backToApp, toAccountPage } from "../../http/message-page.ts";
import { isProgram } from "../../http/negotiation.ts";
import { sessionOf, tokenInQuery } from "../../http/presented-token.ts";
import { withQuery } from "../../http/query-string.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { submitEmailChange } from "../../web/mail-forms.ts";
import { clientInLink } from "../../web/named-client.ts";
import { showCheckMail, showDone, showSignedOut } from "../../web/notice.ts";
import { flowAddress } from "../forms/flow-page.ts";
import { type FormPage, showFormPage, typedValue } from "../forms/form.ts";
import { type LinkPage, linkAddress } from "../forms/link-page.ts";
import { admitToken } from "../signed-in/token-page.ts";

/** The token is the credential, so an app's own form may post here too. */
export function changeEmailPage(core: Core): Middleware {
  return async (ctx, next) => {
    if (isProgram(ctx)) {
      return next();
    }
    const authenticated = await sessionOf(core, ctx, ["query", "body"]);
    if (authenticated.ok) {
      const token = tokenInQuery(ctx) ?? typedValue(ctx, "token");
      const { clientID } = authenticated.session;
      const here = { clientID: clientID ?? undefined, lang: chosenLanguage(ctx), token };
      const path = withQuery(ctx.path, { ...here, email: typedValue(ctx, "email") });
      const session = await admitToken(core, ctx, authenticated.session, { path, token });
      return session && changeEmail(core, ctx, session, token);
    }
    const client = await clientInLink(core, typedValue(ctx, "clientID"));
    return showSignedOut(ctx, client);
  };
}

async function changeEmail(
  core: Core,
  ctx: Context,
  session: Session,
  token: string | undefined,
): Promise<void> {
  const client = await clientNamed(core, session.clientID);
  // This page could not name the account. The sign-up page guards against a planted token.
  if (session.account.email === null && ctx.method !== "POST") {
    return client && usesRedirectFlow(client) && session.account.passwordHash === null
      ? ctx.redirect(flowAddress(ctx, { client }, "/auth/signup", { token }))
      : showErrorPage(ctx, { status: 403, name: "noEmail", client });
  }
  const outcome =
    ctx.method === "POST"
      ? await submitEmailChange(core, ctx, session).catch((error) => reportFault(ctx, error))
      : undefined;

  const alternative = backToApp(client, "action.backToApp");
  const address = pathAt(ctx, "/auth/change-email", {
    clientID: client?.clientID,
    lang: chosenLanguage(ctx),
    token,
  });
  if (outcome?.ok) {
    const values = { email: outcome.email.text };
    const links = [{ label: "action.otherAddress", href: address } as const];
    return showCheckMail(core, ctx, { name: "changeSent", values, client, alternative, links });
  }
  const formPage: FormPage = {
    ...changeForm(ctx, session.account),
    typed: { email: typedValue(ctx, "email") },
    address,
    alternative,
    client,
  };
  return showFormPage(core, ctx, formPage, outcome);
}

export const OWN_CORRECTION_PATH = "/account/email/correct";

/** Whoever gets here with a typo has to learn that an ordinary change would write to it. */
export function changeForm(
  ctx: Context,
  account: Account,
): Pick<FormPage, "name" | "values" | "fields" | "links"> {
  const form = { values: { email: account.email ?? "" }, fields: ["newEmail" as const] };
  if (!isCorrectable(account)) {
    return { ...form, name: account.email === null ? "firstEmail" : "changeEmail" };
  }
  return {
    ...form,
    name: hasUnprovedAddress(account) ? "changeEmail" : "changeUnconfirmed",
    links: [{ label: "action.wrongAddress", href: pathAt(ctx, OWN_CORRECTION_PATH) }],
  };
}

export const confirmChangeLink: LinkPage = {
  name: "confirmChange",
  purpose: "confirm-email",
  ask: async (core, _ctx, link) => ({
    name: "confirmChange",
    values: { email: (await pendingEmail(core, link)) ?? "" },
  }),

  act: async (core, ctx, { key, client }) => {
    const outcome = await confirmEmailChange(core, key, requestMeta(core, ctx));
    if (outcome.ok) {
      const alternative = toAccountPage(ctx);
      return showDone(ctx, { name: "emailChanged", client, alternative });
    }
    const action = backToApp(client, "action.backToApp");
    return outcome.reason === "email_taken"
      ? showErrorPage(ctx, { status: 403, name: "emailTaken", client, action })
      : outcome;
  },
};

export const undoChangeLink: LinkPage = {
  name: "undoChange",
  purpose: "undo-email",
  ask: async (core, _ctx, link) => {
    const preview = await previewUndo(core, link);
    const name = preview?.isConfirmed ? "undoChange" : "cancelChange";
    return { name, values: { email: preview?.oldEmail ?? "" } };
  },

  act: async (core, ctx, link) => {
    const outcome = await undoEmailChange(core, link.key, requestMeta(core, ctx));
    if (!outcome.ok) {
      return outcome;
    }
    const reset = linkAddress(ctx, "reset", { ...link, key: outcome.resetKey });
    return showDone(ctx, {
      name: outcome.isConfirmed ? "changeUndone" : "changeCancelled",
      values: { email: outcome.oldEmail },
      client: link.client,
      action: { label: "mail.reset.action", href: reset },
      afterwards: {
        advice: "advice.undone",
        action: {
          label: "mail.reset.action",
          href: flowAddress(
            ctx,
            { client: link.client ?? ownClient(core.settings) },
            "/auth/password-reset",
          ),
        },
      },
      alternative: backToApp(link.client, "action.backToApp"),
    });
  },
};
