import { toIsoTime } from "../../../../platform/clock.ts";
import type { Core, PossibleSignIn } from "../../../core.ts";
import { type Account, labelOf, summarizeAccount } from "../../../model/account.ts";
import type { Actor } from "../../../model/actor.ts";
import { ownClient, registeredIdOf } from "../../../model/own-client.ts";
import { type Forbidden, type NotFound, type Refused, refuse } from "../../../model/refusals.ts";
import { defineRefusals, type RefusalOf, type Success } from "../../../outcome.ts";
import { findAccountByUuid } from "../../../services/accounts/store.ts";
import { findAnyParty } from "../../../services/clients/find-client.ts";
import { requireAdmin } from "../../../services/permissions/permissions.ts";
import { type AuditEvent, readAuditLog } from "../../administration/audit-log.ts";
import { describeMail, readAccountMails } from "../../delivery/account-mails.ts";
import {
  type ExplainedMethod,
  type ExplainedStep,
  type Explanation,
  stopsOf,
} from "./explanation.ts";
import { type Route, routeTo, traceSignIn } from "./trace-sign-in.ts";
import { methodInWords } from "./wording.ts";

const RECENT = 10;

const refuseExplain = defineRefusals({
  invalid: {
    method_not_held: ({ held }: { held: string[] }) =>
      `The account does not have that sign-in method. Its methods are: ${held.join(", ") || "none"}`,
  },
});

export type ExplainRefusal =
  Forbidden | NotFound | Refused<"client_not_found"> | RefusalOf<typeof refuseExplain>;

export interface ExplainRequest {
  accountID: string;
  /** Without one, the sign-in is that to Foyer's own account page. */
  clientID?: string | undefined;
  method?: string | undefined;
}

/** Stands in for a method, so that the other steps can still be asked. */
const NO_METHOD: PossibleSignIn = {
  methods: ["password"],
  hindrance: {
    reason: "no_sign_in_method",
    message: "The account has no password, passkey or other sign-in method",
    remedy:
      "Send them a reset link, so that they can choose a password. The account needs an email address for that.",
  },
};

/** What would become of a sign-in now, and why. Changes nothing. */
export async function explainSignIn(
  core: Core,
  actor: Actor,
  { accountID, clientID, method }: ExplainRequest,
): Promise<Success<Explanation> | ExplainRefusal> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const account = await findAccountByUuid(core.db, accountID);
  const client =
    clientID === undefined ? ownClient(core.settings) : await findAnyParty(core, clientID);
  if (!account || !client) {
    return refuse(account ? "client_not_found" : "not_found");
  }
  const route = routeTo(core, client);
  const methods = await traceMethods(core, route, account);
  const chosen = method ? methods.find((one) => one.method === method) : furthestOf(methods);
  if (method && !chosen) {
    return refuseExplain("method_not_held", { held: methods.flatMap((one) => one.method ?? []) });
  }
  const mailed = await readAccountMails(core, actor, account, RECENT);
  return {
    ok: true,
    ...(chosen ?? (await traceWithoutMethod(core, route, account))),
    account,
    client,
    methods,
    refusals: await readRefusals(core, actor, account),
    mails: mailed.ok ? mailed.mails : [],
  };
}

/** The verdict in one sentence. */
export function summaryOf(core: Core, { account, client, method, allowed }: Explanation): string {
  const how = method ? ` with ${methodInWords(core, method)}` : "";
  return `${labelOf(account)} ${allowed ? "can" : "cannot"} sign in to ${client.name}${how}.`;
}

/** As plain data, for the API and the command's `--json`. */
export function describeExplanation(core: Core, explanation: Explanation): Record<string, unknown> {
  const { allowed, account, client, method, steps, methods, refusals, mails } = explanation;
  return {
    allowed,
    summary: summaryOf(core, explanation),
    account: summarizeAccount(account),
    clientID: registeredIdOf(client.clientID) ?? null,
    method,
    steps,
    methods: methods.map((one) => ({
      method: one.method,
      allowed: one.allowed,
      reason: stopsOf(one)[0]?.reason ?? null,
    })),
    refusals: refusals.map(describeRefusal),
    mails: mails.map(describeMail),
  };
}

export interface DescribedRefusal {
  at: string;
  reason: string;
  clientID: string | null;
  ipAddress: string | null;
  times: number;
}

export function describeRefusal(event: AuditEvent): DescribedRefusal {
  // A detail ends in the reason, or in the kind of secret that was wrong.
  const cause = event.detail?.split(", ").at(-1) ?? "unknown";
  return {
    at: toIsoTime(event.repeatedAt ?? event.at),
    reason: event.kind === "sign_in_failed" ? `wrong_${cause}` : cause,
    clientID: event.clientID,
    ipAddress: event.ipAddress || null,
    times: (event.repeats ?? 0) + 1,
  };
}

async function traceMethods(
  core: Core,
  route: Route,
  account: Account,
): Promise<ExplainedMethod[]> {
  const methods: ExplainedMethod[] = [];
  for (const kind of core.authenticators.filter(({ signIns }) => signIns)) {
    const details = { ...account, ...(await kind.read?.(core, core.db, account)) };
    for (const signIn of kind.signIns?.(core, details, route.proving) ?? []) {
      const steps = await traceSignIn(core, route, account, signIn);
      methods.push({ method: signIn.methods[0], allowed: stopsOf({ steps }).length === 0, steps });
    }
  }
  return methods;
}

async function traceWithoutMethod(
  core: Core,
  route: Route,
  account: Account,
): Promise<ExplainedMethod> {
  const steps = await traceSignIn(core, route, account, NO_METHOD);
  // Nothing else about a deleted account can be mended.
  const isRelevant = ({ name }: ExplainedStep): boolean =>
    account.state !== "deleted" || name === "account-state";
  return { method: null, allowed: false, steps: steps.filter(isRelevant) };
}

/** Of those that get equally far, the first that has no catch. */
function furthestOf(methods: ExplainedMethod[]): ExplainedMethod | undefined {
  const hasCatch = ({ steps }: ExplainedMethod): number => Number(steps[0]?.verdict !== "pass");
  return methods.toSorted(
    (one, other) => stopsOf(one).length - stopsOf(other).length || hasCatch(one) - hasCatch(other),
  )[0];
}

async function readRefusals(core: Core, actor: Actor, { uuid }: Account): Promise<AuditEvent[]> {
  const events: AuditEvent[] = [];
  for (const kind of ["sign_in_refused", "sign_in_failed"] as const) {
    const log = await readAuditLog(core, actor, { account: uuid, kind }, RECENT);
    events.push(...(log.ok ? log.events.filter(({ account }) => account?.uuid === uuid) : []));
  }
  const lastAt = ({ at, repeatedAt }: AuditEvent): number => repeatedAt ?? at;
  return events
    .sort((one, other) => lastAt(other) - lastAt(one) || other.id - one.id)
    .slice(0, RECENT);
}
