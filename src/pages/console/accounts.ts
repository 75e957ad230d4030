import * as z from "zod";
import { readAccountDetails } from "../../core/features/account/account-details.ts";
import { readAuditLog } from "../../core/features/administration/audit-log.ts";
import {
  type AccountSearch,
  searchAccounts,
} from "../../core/features/administration/search-accounts.ts";
import { addressAtOldLogin } from "../../core/methods/password/old-login-mark.ts";
import { isRecoveryLocked, isVerified } from "../../core/model/account.ts";
import type { Refusal } from "../../core/outcome.ts";
import { rightsOver } from "../../core/services/permissions/permissions.ts";
import { pathAt } from "../../http/addresses.ts";
import { readFields, text } from "../../http/input/fields.ts";
import { wholeNumber } from "../../http/input/values.ts";
import { refuseRequest } from "../../http/refusals.ts";
import { labelOf } from "../../platform/settings/provider-settings.ts";
import type { AuthenticatorPages } from "../authenticator-pages.ts";
import { attributeRows } from "../forms/attribute-fields.ts";
import { typedValue } from "../forms/form.ts";
import type { Message } from "../forms/form-errors.ts";
import { type Page, type SignedInRequest, showNotFound } from "../signed-in/guards.ts";
import { describeDevices, devicesPage, renderSignedInPage } from "../signed-in/shell.ts";
import { badgesOf } from "./account-badges.ts";

export const PAGE_SIZE = 50;

const EVENTS_SHOWN = 10;

const searchFields = z.object({
  q: text.max(300).optional(),
  show: z.enum(["active", "inactive", "blocked", "privileged", "roles"]).optional(),
  before: wholeNumber(1, Number.MAX_SAFE_INTEGER).optional(),
});

export const accountsPage: Page = async (request) =>
  renderSignedInPage(request, "console/accounts", await findAccounts(request));

/** For a page with the table of accounts. It takes its search from the query. */
export async function findAccounts(
  { core, ctx, caller }: SignedInRequest,
  scope: AccountSearch = {},
): Promise<Record<string, unknown>> {
  const typed = { q: typedValue(ctx, "q"), show: typedValue(ctx, "show") };
  const input = readFields(ctx, searchFields, ["query"]);
  if (!input.ok) {
    ctx.status = 400;
    return { accounts: [], typed, problem: searchProblem(input) };
  }
  const { q, show, before } = input.fields;
  const narrowed =
    show === "privileged"
      ? { isPrivileged: true }
      : show === "roles"
        ? { hasRole: true }
        : { state: show };
  const found = await searchAccounts(
    core,
    caller,
    { ...scope, ...narrowed, text: q, before },
    PAGE_SIZE,
  );
  const older =
    found.ok && found.next && pathAt(ctx, ctx.path, { q, show, before: `${found.next}` });
  return { accounts: [], ...found, typed, older, badgesOf };
}

export async function accountPage(
  request: SignedInRequest,
  authenticators: AuthenticatorPages[],
): Promise<void> {
  const { core, ctx, caller, params } = request;
  const devices = devicesPage(ctx);
  const read = await readAccountDetails(core, caller, params.id ?? "", devices);
  if (!read.ok) {
    return showNotFound(ctx, "/admin/accounts");
  }
  const { account } = read;
  const log = await readAuditLog(core, caller, { account: account.uuid }, EVENTS_SHOWN);
  return renderSignedInPage(request, "console/account", {
    account,
    badges: badgesOf(account),
    attributeRows: attributeRows(ctx, core.attributes, account.attributes),
    may: await rightsOver(core, caller, account),
    isOwn: account.id === caller.account.id,
    isVerified: isVerified(account),
    providerLabel: (provider: string) => labelOf(core.settings.providers, provider),
    authenticatorRows: authenticators.flatMap(({ rows }) => rows.console ?? []),
    addressAtOldLogin: addressAtOldLogin(account.passwordHash),
    isRecoveryLocked: isRecoveryLocked(account),
    devices: await describeDevices(request, account.devices),
    moreDevicesAt: account.hasMoreDevices && devices.next,
    events: log.ok ? log.events : [],
  });
}

export function searchProblem(refusal: Refusal): Message {
  const limit = refuseRequest.is(refusal, "bad_field") && refusal.limit;
  return limit && limit.kind === "characters"
    ? { key: "refusal.limit.characters", values: { count: limit.count } }
    : { key: "console.badSearch" };
}
