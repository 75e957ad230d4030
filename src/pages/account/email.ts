import type { Core } from "../../core/core.ts";
import { detailsOf } from "../../core/features/account/account-details.ts";
import { correctOwnEmail, isCorrectable } from "../../core/features/email-change/correct-email.ts";
import { cancelEmailChange } from "../../core/features/email-change/email-change.ts";
import type { Caller } from "../../core/model/actor.ts";
import { pathAt } from "../../http/addresses.ts";
import { emailField, submitEmailChange } from "../../web/mail-forms.ts";
import { type Notice, showCheckMail } from "../../web/notice.ts";
import { changeForm, OWN_CORRECTION_PATH } from "../email/email-change.ts";
import { withFields } from "../forms/form.ts";
import type { Task } from "../signed-in/task.ts";

const change: Task = {
  path: "/account/email",
  isSensitive: true,
  open: async ({ core, ctx, caller }) => ({
    ...changeForm(ctx, caller.account),
    ...(ctx.state.query.has("again") &&
      ctx.method !== "POST" && { suggested: { email: await pendingEmailOf(core, caller) } }),
    back: "/account",
    submit: async () => {
      const outcome = await submitEmailChange(core, ctx, caller);
      if (!outcome.ok) {
        return outcome;
      }
      const notice: Notice = {
        name: "changeSent",
        values: { email: outcome.email.text },
        client: undefined,
        alternative: { label: "account.back", href: pathAt(ctx, "/account") },
        links: [{ label: "action.otherAddress", href: pathAt(ctx, change.path) }],
      };
      return { ok: true, show: () => showCheckMail(core, ctx, notice) };
    },
  }),
};

const correct: Task = {
  path: OWN_CORRECTION_PATH,
  isSensitive: true,
  open: ({ core, ctx, caller, caller: { account } }) => ({
    name: "correctEmail",
    values: { email: account.email ?? "" },
    fields: ["newEmail"],
    suggested: { email: account.email ?? "" },
    needless: !isCorrectable(account) && "needless.correctEmail",
    back: "/account",
    submit: () =>
      withFields(ctx, emailField, ({ email = "" }) => correctOwnEmail(core, caller, email)),
  }),
};

const cancelChange: Task = {
  path: "/account/email/cancel",
  open: async ({ core, caller }) => {
    const pendingEmail = await pendingEmailOf(core, caller);
    return {
      name: "dropChange",
      values: { email: pendingEmail ?? "" },
      needless: pendingEmail === undefined && "needless.dropChange",
      back: "/account",
      submit: () => cancelEmailChange(core, caller),
    };
  },
};

export const emailTasks: Task[] = [change, correct, cancelChange];

async function pendingEmailOf(core: Core, { account }: Caller): Promise<string | undefined> {
  return (await detailsOf(core, account, { skip: 0, size: 0 })).pendingEmail;
}
