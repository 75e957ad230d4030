import * as z from "zod";
import type { Core } from "../../core/core.ts";
import { explainSignIn, summaryOf } from "../../core/features/support/explain/explain-sign-in.ts";
import {
  type ExplainedStep,
  type Explanation,
  stopsOf,
  type Verdict,
} from "../../core/features/support/explain/explanation.ts";
import { methodInWords } from "../../core/features/support/explain/wording.ts";
import type { Intent, Rights } from "../../core/model/admin-role.ts";
import { isForPeople } from "../../core/model/client-kinds.ts";
import { registeredIdOf } from "../../core/model/own-client.ts";
import type { Refusal } from "../../core/outcome.ts";
import { allClients } from "../../core/services/clients/find-client.ts";
import { rightsOver } from "../../core/services/permissions/permissions.ts";
import { pathAt } from "../../http/addresses.ts";
import { readFields, text } from "../../http/input/fields.ts";
import { id } from "../../http/input/values.ts";
import { type Page, showNotFound } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";

const choiceFields = z.object({
  client: text.max(2000).optional(),
  method: text.max(100).optional(),
});

const STATES: Record<Verdict, { state: string; stateLabel: string }> = {
  pass: { state: "pass", stateLabel: "Passes" },
  ask: { state: "todo", stateLabel: "Asks them" },
  warn: { state: "warn", stateLabel: "Warning" },
  stop: { state: "fail", stateLabel: "Stops them" },
};

/** By reason, the account's task that mends it. */
const TASKS: Partial<Record<string, { label: string; task: string; needs: Intent }>> = {
  account_blocked: { label: "Unblock", task: "unblock", needs: "admit" },
  email_not_verified: { label: "Mark as verified", task: "verify", needs: "admit" },
  locked_out: { label: "Clear", task: "unlock", needs: "help" },
  no_sign_in_method: { label: "Send a reset link", task: "reset", needs: "help" },
  not_in_group: { label: "Edit groups", task: "groups", needs: "write" },
};

export const explainPage: Page = async (request) => {
  const { core, ctx, caller, params } = request;
  const accountID = id.safeParse(params.id).data;
  if (!accountID) {
    return showNotFound(ctx, "/admin/accounts");
  }
  const input = readFields(ctx, choiceFields, ["query"]);
  const { client: clientID, method } = input.ok ? input.fields : {};
  const asked = input.ok
    ? await explainSignIn(core, caller, { accountID, clientID, method })
    : input;
  // A wrong choice still gets the page, where it can be put right.
  const shown = asked.ok ? asked : await explainSignIn(core, caller, { accountID });
  if (!shown.ok) {
    return showNotFound(ctx, "/admin/accounts");
  }
  ctx.status = asked.ok ? 200 : 400;
  const may = await rightsOver(core, caller, shown.account);
  const clients = (await allClients(core)).filter(isForPeople);
  const chosen = registeredIdOf(shown.client.clientID);
  const isListed = chosen === undefined || clients.some((one) => one.clientID === chosen);
  return renderSignedInPage(request, "console/explain", {
    account: shown.account,
    clients: [...clients, ...(isListed ? [] : [shown.client])],
    chosen,
    wrongChoice: !asked.ok && whatIsWrong(asked, clientID),
    verdict: asked.ok && {
      allowed: shown.allowed,
      summary: summaryOf(core, shown),
      cause: stopsOf(shown)[0]?.text,
      steps: shown.steps.map((step) => toCheck(step, shown, may)),
      methods: shown.methods.map((one) => ({
        ...describeMethod(core, one),
        href:
          one.method !== shown.method &&
          pathAt(ctx, ctx.path, { client: clientID, method: one.method ?? undefined }),
      })),
    },
    events: shown.refusals,
    mails: shown.mails,
  });
};

function whatIsWrong({ reason, message }: Refusal, clientID: string | undefined): string {
  return reason === "client_not_found" ? `There is no client ${clientID}.` : `${message}.`;
}

function toCheck(step: ExplainedStep, { account, client }: Explanation, may: Rights): object {
  const { verdict, title, text, remedy, reason } = step;
  const mend = account.state !== "deleted" && TASKS[reason ?? ""];
  const toTask = mend &&
    may[mend.needs] && { label: mend.label, path: `/admin/accounts/${account.uuid}/${mend.task}` };
  const toClient = reason === "strategy_disabled" &&
    !client.selfRegistered && {
      label: "Show the client",
      path: `/admin/client?id=${encodeURIComponent(client.clientID)}`,
    };
  const action = verdict === "stop" && (toTask || toClient);
  return { ...STATES[verdict], title, text, note: remedy, action };
}

function describeMethod(core: Core, one: Explanation["methods"][number]): object {
  return {
    title: `With ${methodInWords(core, one.method ?? "")}`,
    allowed: one.allowed,
    cause: stopsOf(one)[0]?.text,
  };
}
