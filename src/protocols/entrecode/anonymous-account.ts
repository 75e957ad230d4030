import * as z from "zod";
import type { Core } from "../../core/core.ts";
import type { SignedIn } from "../../core/flows/sign-in/sign-in.ts";
import { createAnonymousAccount } from "../../core/methods/anonymous/sign-up.ts";
import type { Refusal } from "../../core/outcome.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { readOptionalBodyFields, text } from "../../http/input/fields.ts";
import { captchaField } from "../../http/input/sign-in-fields.ts";
import { accountName, permissionList } from "../../http/input/values.ts";
import { programAttempt } from "../../http/json-api/attempt.ts";
import { isProgram } from "../../http/negotiation.ts";
import { presentedBackend, presentedToken } from "../../http/presented-token.ts";
import { requestMetaWithBackend } from "../../http/request-meta.ts";
import { type Flow, readFlow } from "../../web/flow.ts";
import { authRoute } from "./auth-route.ts";
import { refuseWithProblem } from "./refusals.ts";
import { sendApiToken } from "./resources/api-token.ts";

export const anonymousDetails = z.object({
  invite: text.optional().describe("An invite code, needed while sign-up is by invite"),
  name: accountName.optional().describe("A display name"),
  permissions: permissionList
    .optional()
    .describe("The account's permissions. Only an administrator or a backend may set them"),
  ...captchaField.shape,
});

/** Unlike the other ways of signing up, this one needs no client. */
export function anonymousAccountRoute(core: Core): Middleware {
  const redirecting = authRoute(core, create);

  return async (ctx, next) => {
    const started = await readFlow(core, ctx);
    const hasClient = started.ok || !["client_missing", "bad_body"].includes(started.reason);
    if (hasClient && !isProgram(ctx)) {
      return redirecting(ctx, next);
    }
    const outcome = hasClient && !started.ok ? started : await create(core, ctx, started.flow);
    if (!outcome.ok) {
      return refuseWithProblem(core, ctx, outcome);
    }
    sendApiToken(ctx, outcome);
  };
}

async function create(core: Core, ctx: Context, flow?: Flow): Promise<SignedIn | Refusal> {
  const input = readOptionalBodyFields(ctx, anonymousDetails, ["body", "query"]);
  if (!input.ok) {
    return input;
  }
  const presented = (await presentedBackend(core, ctx)) ?? presentedToken(ctx);
  if (!presented.ok) {
    return presented;
  }
  const meta =
    "backend" in presented ? presented.backend.meta : await requestMetaWithBackend(core, ctx);
  const attempt = { ...programAttempt(ctx, "entrecode", meta), ...flow };
  const { "g-recaptcha-response": captcha, ...details } = input.fields;
  return createAnonymousAccount(core, attempt, { ...details, captcha, ...presented });
}
