import type { KoaContextWithOIDC } from "oidc-provider";
import { labelOf } from "../../core/model/account.ts";
import { type Client, homeOf, unlessSelfRegistered } from "../../core/model/client.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { backToApp } from "../../http/message-page.ts";
import { prefersHtml } from "../../http/negotiation.ts";
import { type PageData, renderPage } from "../../http/render.ts";
import { offerSignOut } from "../../http/session-cookie.ts";
import { showDone } from "../../web/notice.ts";
import { foyerClientOf } from "./metadata.ts";
import { browserSessionOf, leftBehindOf, outerOf } from "./request.ts";
import { rememberShownAccount } from "./shown-account.ts";

// The library's pages, in Foyer's design. The forms that it hands over are HTML that it has escaped.

export type Inner = KoaContextWithOIDC;

export async function show(inner: Inner, render: (ctx: Context) => Promise<void>): Promise<void> {
  const ctx = outerOf(inner);
  // Both contexts write to one response, and its status is 404 until one is chosen.
  ctx.status = inner.status === 404 ? 200 : inner.status;
  if (await browserSessionOf(inner)) {
    offerSignOut(ctx);
  }
  await render(ctx);
  inner.status = ctx.status;
  inner.body = ctx.body;
}

export function showPage(inner: Inner, page: string, data: PageData): Promise<void> {
  return show(inner, (ctx) => renderPage(ctx, page, { client: clientOf(inner), ...data }));
}

/** Whose name a page stands under. */
export function clientOf(inner: Inner): Client | undefined {
  return unlessSelfRegistered(inner.oidc?.client && foyerClientOf(inner.oidc.client));
}

/** For a page that names it, and whose form then acts on no other. */
export async function accountOf(inner: Inner): Promise<string | undefined> {
  rememberShownAccount(inner);
  const account = (await browserSessionOf(inner))?.account ?? (await leftBehindOf(inner));
  return account && labelOf(account);
}

/** The library has no hook for an unknown path, nor for its page that posts a form at once. */
export async function restylePages(inner: Inner): Promise<void> {
  if (inner.status === 404 && !inner.body && prefersHtml(outerOf(inner))) {
    return show(inner, (ctx) => showErrorPage(ctx, { status: 404, name: "notFound" }));
  }
  const isItsOwn =
    typeof inner.body === "string" && inner.body.includes("<title>Submitting Callback");
  const form = isItsOwn && /<form .*?(?=<noscript>)/s.exec(inner.body as string)?.[0];
  if (form) {
    await showPage(inner, "openid/onward", {
      form: `${form.replace("<form ", '<form id="onward" ')}</form>`,
    });
  }
}

export const logoutPages = {
  logoutSource: async (inner: Inner, form: string): Promise<void> => {
    const client = clientOf(inner);
    const home = client && homeOf(client);
    // RP-Initiated Logout 1.0, 2: without this person's own ID token, they have to be asked. A third
    // party always has to ask, as this signs them out of every app.
    const isProved =
      client?.thirdParty === false &&
      inner.oidc.entities.IdTokenHint?.payload.sub === inner.oidc.session?.accountId;
    const alternative = {
      label: "action.cancel",
      href: home ?? pathAt(outerOf(inner), "/account"),
    };
    return showPage(inner, "openid/logout", {
      form,
      isProved,
      alternative,
      hidesSignOut: true,
      account: await accountOf(inner),
    });
  },

  postLogoutSuccessSource: (inner: Inner): Promise<void> =>
    show(inner, (ctx) => {
      const client = clientOf(inner);
      const signIn = { label: "signIn.submit", href: pathAt(ctx, "/account") } as const;
      const action = backToApp(client, "action.backToApp") ?? signIn;
      return showDone(ctx, { name: "signedOut", client, action });
    }),
};
