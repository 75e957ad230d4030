import type { Next, ParameterizedContext } from "koa";
import type { ErrorOut, KoaContextWithOIDC, Client as OpenIdClient } from "oidc-provider";
import { labelOf } from "../../core/model/account.ts";
import { type Client, homeOf } from "../../core/model/client.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { text } from "../../http/input/fields.ts";
import { prefersHtml } from "../../http/negotiation.ts";
import { type PageData, renderPage } from "../../http/render.ts";
import { offerSignOut, SIGN_OUT_PATH } from "../../http/session-cookie.ts";
import { DAY, SECOND } from "../../platform/clock.ts";
import type { MessageKey, PageName } from "../../ui/messages.ts";
import { foyerClientOf } from "./metadata.ts";
import { browserSessionOf, leftBehindOf, outerOf } from "./request.ts";
import { AccountSwitched, rememberShownAccount } from "./shown-account.ts";

// The library's pages, in Foyer's design. The forms that it hands over are HTML that it has escaped.

type Inner = KoaContextWithOIDC;

async function show(
  inner: ParameterizedContext,
  render: (ctx: Context) => Promise<void>,
): Promise<void> {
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

function showPage(inner: Inner, page: string, data: PageData): Promise<void> {
  return show(inner, (ctx) => renderPage(ctx, page, { client: clientOf(inner), ...data }));
}

function clientOf(inner: Inner): Client | undefined {
  return inner.oidc?.client && foyerClientOf(inner.oidc.client);
}

/** For a page that names it, and whose form then acts on no other. */
async function accountOf(inner: Inner): Promise<string | undefined> {
  rememberShownAccount(inner);
  const account = (await browserSessionOf(inner))?.account ?? (await leftBehindOf(inner));
  return account && labelOf(account);
}

export function renderError(
  inner: Inner,
  { error, error_description: description }: ErrorOut,
  thrown: Error,
): Promise<void> {
  if (thrown instanceof AccountSwitched) {
    return show(inner, (ctx) => {
      const action = { label: "ask.signOut.submit", href: pathAt(ctx, SIGN_OUT_PATH) } as const;
      return showErrorPage(ctx, { status: 409, name: "switched", action });
    });
  }
  const names: Record<string, PageName<"error">> = {
    server_error: "fault",
    invalid_client: "unknownClient",
  };
  const page = {
    status: inner.status,
    name: names[error] ?? (inner.status === 404 ? "notFound" : "badRequest"),
    detail: [error, description].filter(Boolean).join(": "),
    client: clientOf(inner),
  };
  return show(inner, (ctx) => showErrorPage(ctx, page));
}

/** The library has no hook for an unknown path, nor for its page that posts a form at once. */
export async function restylePages(inner: ParameterizedContext, next: Next): Promise<void> {
  await next();
  if (inner.status === 404 && !inner.body && prefersHtml(outerOf(inner))) {
    return show(inner, (ctx) => showErrorPage(ctx, { status: 404, name: "notFound" }));
  }
  const isItsOwn =
    typeof inner.body === "string" && inner.body.includes("<title>Submitting Callback");
  const form = isItsOwn && /<form .*?(?=<noscript>)/s.exec(inner.body as string)?.[0];
  if (form) {
    await showPage(inner as Inner, "openid/onward", {
      form: `${form.replace("<form ", '<form id="onward" ')}</form>`,
    });
  }
}

export const logoutPages = {
  logoutSource: async (inner: Inner, form: string): Promise<void> => {
    const client = clientOf(inner);
    const home = client && homeOf(client);
    // RP-Initiated Logout 1.0, 2: without this person's own ID token, they have to be asked.
    const isProved = inner.oidc.entities.IdTokenHint?.payload.sub === inner.oidc.session?.accountId;
    const alternative = home && { label: "action.cancel", href: home };
    return showPage(inner, "openid/logout", {
      form,
      isProved,
      alternative,
      hidesSignOut: true,
      account: await accountOf(inner),
    });
  },

  postLogoutSuccessSource: (inner: Inner): Promise<void> =>
    showPage(inner, "message", { key: "notice.signedOut", symbol: "done" }),
};

/** What a device is about to get, and for how long. */
function grantOf(inner: Inner): { scopes: string[]; days: number } {
  const asked = String(inner.oidc.entities.DeviceCode?.params?.scope).split(" ");
  const { allowedScopes = [], tokenLifetime = 0 } = clientOf(inner) ?? {};
  return {
    scopes: allowedScopes.filter((scope) => asked.includes(scope)),
    days: Math.ceil((tokenLifetime * SECOND) / DAY),
  };
}

const CODE_PROBLEMS: Record<string, MessageKey> = {
  NoCodeError: "refusal.fieldMissing",
  NotFoundError: "device.wrongCode",
  ExpiredError: "device.oldCode",
  AlreadyUsedError: "device.oldCode",
};

export const devicePages = {
  userCodeInputSource: (
    inner: Inner,
    _form: string,
    _out?: ErrorOut,
    error?: Error,
  ): Promise<void> => {
    if (error?.name === "AbortedError") {
      return showPage(inner, "message", { key: "notice.deviceRefused" });
    }
    const atField = error && CODE_PROBLEMS[error.name];
    const expected = error instanceof AccountSwitched ? "device.switched" : "refusal.formExpired";
    const otherwise = inner.status >= 500 ? "error.fault.text" : expected;
    return showPage(inner, "openid/device-code", {
      action: inner.oidc.urlFor("code_verification"),
      xsrf: inner.oidc.session?.state?.secret,
      typed: text.safeParse(inner.oidc.body?.user_code).data,
      errors: error ? { [atField ? "user_code" : "form"]: { key: atField ?? otherwise } } : {},
    });
  },

  userCodeConfirmSource: async (
    inner: Inner,
    form: string,
    _client: OpenIdClient,
    _info: object,
    userCode: string,
  ): Promise<void> =>
    showPage(inner, "openid/device-confirm", {
      form,
      userCode,
      account: await accountOf(inner),
      ...grantOf(inner),
    }),

  successSource: (inner: Inner): Promise<void> =>
    showPage(inner, "message", { key: "notice.deviceSignedIn", symbol: "done" }),
};
