import type { Core } from "../../core/core.ts";
import type { BrowserForm } from "../../core/features/form-answers/form-answers.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { readCookie, setCookie } from "../../http/cookies.ts";
import { browserSecretOf } from "../../web/csrf.ts";
import { answerOnce } from "../../web/dropped-answer.ts";
import { INTERACTION_PATH, ROUTES } from "./paths.ts";

// The library's request that ends an interaction uses it up. If a second click drops its answer, the
// browser comes to that request or to the interaction again, and has to get the same code.

const RESUME = new RegExp(`^(?:${ROUTES.authorization}|${ROUTES.code_verification})/([\\w-]+)$`);

export async function resumeOnce(
  core: Core,
  ctx: Context,
  serve: () => Promise<void>,
): Promise<void> {
  const uid = RESUME.exec(ctx.path)?.[1];
  if (!uid) {
    return serve();
  }
  return answerOnce(core, ctx, endOf(ctx, uid, "foyer_resume"), async () => {
    await serve();
    // If the session is still not enough, the same interaction goes on.
    if (String(ctx.response.get("Location")).startsWith(pathAt(ctx, INTERACTION_PATH))) {
      ctx.state.result = "deferred";
    } else if (ctx.respond) {
      setCookie(ctx, "foyer_interaction", null, {
        path: pathAt(ctx, `${INTERACTION_PATH}/${uid}`),
      });
    }
  });
}

export function endOf(ctx: Context, uid: string, cookie: string): BrowserForm | undefined {
  const browserSecret = readCookie(ctx, cookie) === uid && browserSecretOf(ctx);
  return browserSecret ? { browserSecret, address: `interaction ${uid}` } : undefined;
}
