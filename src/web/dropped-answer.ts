import type { Core } from "../core/core.ts";
import {
  type BrowserForm,
  claimForm,
  saveAnswers,
} from "../core/features/form-answers/form-answers.ts";
import type { Context } from "../http/context.ts";
import { isNavigation } from "../http/negotiation.ts";
import { requestMeta } from "../http/request-meta.ts";
import { MINUTE } from "../platform/clock.ts";
import {
  isStillTrue,
  type KeptAnswer,
  sendKeptAnswer,
  toKeptAnswer,
  wasAccepted,
} from "./kept-answer.ts";

const KEPT_FOR = MINUTE;

/**
 * For a GET in a chain of redirects that uses something up. A second click makes the browser drop the
 * answer, cookies and all, and ask again. `form` is undefined unless the request still has the cookie
 * that this answer deletes, which shows that the answer never arrived.
 */
export async function answerOnce(
  core: Core,
  ctx: Context,
  form: BrowserForm | undefined,
  act: () => Promise<void>,
): Promise<void> {
  if (
    !form ||
    !isNavigation(ctx) ||
    (await core.rateLimits.count("form", requestMeta(core, ctx)))
  ) {
    return act();
  }
  let { accepted } = await claimForm<KeptAnswer>(core, form);
  try {
    if (accepted && (await isStillTrue(core, ctx, accepted))) {
      return sendKeptAnswer(ctx, accepted);
    }
    await act();
    const answer = await toKeptAnswer(core, ctx);
    if (answer && answer.page === undefined && wasAccepted(ctx)) {
      accepted = { ...answer, expiresAt: answer.at + KEPT_FOR };
    }
  } finally {
    await saveAnswers(core, form, { accepted });
  }
}
