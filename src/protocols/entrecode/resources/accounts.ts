import { z } from "zod";
import type { Account } from "../../core/accounts/account.ts";
import { readAccount } from "../../core/accounts/read-account.ts";
import type { Core } from "../../core/core.ts";
import type { Context } from "../../http/context.ts";
import { readFields, text } from "../../http/input/fields.ts";
import { curies, type Link, link, sendHal } from "./hal.ts";
import { sessionOf } from "./presented-token.ts";
import { refuseWithProblem } from "./refusals.ts";

const accountFilter = z.object({ accountID: text.optional() });

export async function getAccount(core: Core, ctx: Context): Promise<void> {
  const authenticated = await sessionOf(core, ctx);
  if (!authenticated.ok) {
    return refuseWithProblem(core, ctx, authenticated);
  }
  const filter = readFields(ctx, accountFilter, ["query"]);
  const outcome = filter.ok ? readAccount(authenticated.session, filter.fields.accountID) : filter;
  return outcome.ok
    ? sendHal(ctx, accountResource(ctx, outcome.account))
    : refuseWithProblem(core, ctx, outcome);
}

export function accountLink(ctx: Context, account: Account): Link {
  return link(ctx, `/account?accountID=${account.uuid}`);
}

function accountResource(ctx: Context, account: Account): object {
  return {
    accountID: account.uuid,
    created: new Date(account.createdAt).toISOString(),
    email: account.email,
    name: account.name,
    language: account.language,
    state: account.state,
    hasPassword: account.passwordHash !== null,
    // entrecode's clients read these four. No account can have any of them.
    hasPendingEmail: false,
    hasTOTP: false,
    openID: [],
    groups: [],
    permissions: account.permissions,
    nativePermissions: account.permissions,
    _links: { self: accountLink(ctx, account), curies: curies(ctx) },
  };
}
