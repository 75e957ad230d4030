import type { Core } from "../../core/core.ts";
import type { Refusal } from "../../core/outcome.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { sessionOf } from "../../http/presented-token.ts";
import { type Flow, readFlow } from "../../web/flow.ts";
import { type MailFormOutcome, submitEmailChange } from "../../web/mail-forms.ts";
import { refuseWithProblem } from "./refusals.ts";

// For programs. Browsers get the hosted pages on the same routes.

export function mailRequestRoute(
  core: Core,
  submit: (core: Core, ctx: Context, flow: Flow) => MailFormOutcome,
): Middleware {
  return async (ctx) => {
    const started = await readFlow(core, ctx);
    answer(core, ctx, started.ok ? await submit(core, ctx, started.flow) : started);
  };
}

export async function changeEmail(core: Core, ctx: Context): Promise<void> {
  const signedIn = await sessionOf(core, ctx, ["query", "body"]);
  answer(core, ctx, signedIn.ok ? await submitEmailChange(core, ctx, signedIn.session) : signedIn);
}

function answer(core: Core, ctx: Context, outcome: Awaited<MailFormOutcome> | Refusal): void {
  if (outcome.ok) {
    ctx.body = { email: outcome.email.text };
  } else {
    refuseWithProblem(core, ctx, outcome);
  }
}
