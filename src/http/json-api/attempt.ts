import type { RequestMeta } from "../../core/model/request-meta.ts";
import type { SignInAttempt } from "../../core/model/sign-in-attempt.ts";
import type { Protocol } from "../../core/model/token.ts";
import { answerFields } from "../input/sign-in-fields.ts";

/** The attempt of a program at a JSON API. Its answers for the steps are among its `fields`. */
export function programAttempt(
  protocol: Protocol,
  meta: RequestMeta,
  fields: object = {},
): SignInAttempt {
  return { protocol, channel: "program", meta, answers: answerFields.parse(fields) };
}
