import type { RequestMeta } from "../../core/model/request-meta.ts";
import type { SignInAttempt } from "../../core/model/sign-in-attempt.ts";
import type { Protocol } from "../../core/model/token.ts";
import type { Context } from "../context.ts";
import { answersIn } from "../input/sign-in-fields.ts";

/** The attempt of a program at a JSON API. */
export function programAttempt(ctx: Context, protocol: Protocol, meta: RequestMeta): SignInAttempt {
  return { protocol, channel: "program", meta, answers: answersIn(ctx) };
}
