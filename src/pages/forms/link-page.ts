import type { Core } from "../../core/core.ts";
import type { Account } from "../../core/model/account.ts";
import { refuse } from "../../core/model/refusals.ts";
import type { OneTimePurpose } from "../../core/model/token.ts";
import type { Refusal, Success } from "../../core/outcome.ts";
import { clientNamed } from "../../core/services/clients/find-client.ts";
import {
  type OneTimeToken,
  type OneTimeTokenRefusal,
  type ReturnTo,
  readOneTimeToken,
} from "../../core/services/tokens/one-time-tokens.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { reportFault } from "../../http/faults.ts";
import { chosenLanguage } from "../../http/negotiation.ts";
import { LINK_PATHS, type LinkName } from "../../web/link-paths.ts";
import { refuseOtherSite } from "./csrf.ts";
import { flowAddress } from "./flow-page.ts";
import { type FormPage, showFormPage, typedValue } from "./form.ts";
import { backToApp } from "./notice.ts";

/** A reset token is for an app to redeem, and has no page. */
type MailedPurpose = Exclude<OneTimePurpose, "reset-token">;
type Purpose = MailedPurpose | "second-step";

/** What every key stands for. */
type Opened = ReturnTo & { account: Account };

export type OpenLink<Link = OneTimeToken> = Link & { key: string };

/** The page behind a link with a key, most often in a mail. Opening it only asks; its form acts. */
export interface LinkPage<Link = OneTimeToken, For = MailedPurpose> {
  name: LinkName;
  purpose: For;
  ask(core: Core, ctx: Context, link: OpenLink<Link>): LinkForm | Promise<LinkForm>;
  /** Answers the request itself, unless it returns a refusal. */
  act(core: Core, ctx: Context, link: OpenLink<Link>): Promise<Refusal | void>;
}

export type LinkForm = Omit<FormPage, "address" | "client">;

const WHERE_TO_RENEW: Record<Purpose, string | undefined> = {
  "verify-email": "/auth/verify-email",
  "reset-password": "/auth/password-reset",
  "confirm-email": undefined,
  "undo-email": undefined,
  "second-step": undefined,
};

export function mailedLinkPage(core: Core, page: LinkPage): Middleware {
  return linkPage(core, page, (key) => readOneTimeToken(core, page.purpose, key));
}

export function linkPage<Link extends Opened>(
  core: Core,
  page: LinkPage<Link, Purpose>,
  open: (key: string) => Promise<Success<{ link: Link }> | OneTimeTokenRefusal>,
): Middleware {
  return async (ctx) => {
    const key = typedValue(ctx, "key") ?? "";
    const read = await open(key);
    if (!read.ok) {
      return showBadLink(core, ctx, page.purpose, read);
    }
    const link = { ...read.link, key };

    const refusal = ctx.method === "POST" ? await submit(core, ctx, page, link) : undefined;
    if (refuse.is(refusal, "bad_link")) {
      return showBadLink(core, ctx, page.purpose, refusal);
    }
    if (refusal || ctx.method !== "POST") {
      const address = linkAddress(ctx, page.name, link);
      const formPage = await page.ask(core, ctx, link);
      const values = { email: link.account.email ?? "", ...formPage.values };
      const shown = { ...formPage, values, client: link.client, address };
      return showFormPage(core, ctx, shown, refusal);
    }
  };
}

export function linkAddress(
  ctx: Context,
  name: LinkName,
  { client, key }: OpenLink<ReturnTo>,
): string {
  const parameters = { clientID: client?.clientID, lang: chosenLanguage(ctx), key };
  return pathAt(ctx, LINK_PATHS[name], parameters);
}

/** The key is the credential, so no cookie is needed. Another site must not post its own key. */
async function submit<Link>(
  core: Core,
  ctx: Context,
  page: LinkPage<Link, Purpose>,
  link: OpenLink<Link>,
): Promise<Refusal | undefined> {
  const refusal =
    refuseOtherSite(ctx) ??
    (await page.act(core, ctx, link).catch((error) => reportFault(ctx, error)));
  return refusal || undefined;
}

async function showBadLink(
  core: Core,
  ctx: Context,
  purpose: Purpose,
  { fault }: OneTimeTokenRefusal,
): Promise<void> {
  const client = await clientNamed(core, typedValue(ctx, "clientID"));
  const renewAt = WHERE_TO_RENEW[purpose];
  const renewal = client && renewAt && flowAddress(ctx, { client }, renewAt);
  const back = backToApp(client, "action.backToApp");

  await showErrorPage(ctx, {
    status: fault === "unknown" ? 404 : 410,
    name: `link.${fault}`,
    advice: `advice.${purpose}`,
    client,
    action: renewal ? { label: "action.newLink", href: renewal } : back,
    alternative: renewal ? back : undefined,
  });
}
