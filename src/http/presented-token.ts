import * as z from "zod";
import type { Core } from "../core/core.ts";
import { checkAccessToken } from "../core/flows/authorization/check-token.ts";
import type { Caller } from "../core/model/actor.ts";
import type { TokenRefusal } from "../core/model/refusals.ts";
import type { Session } from "../core/model/session.ts";
import type { Success } from "../core/outcome.ts";
import { bearerToken } from "./authorization.ts";
import type { Context } from "./context.ts";
import { readFields, text } from "./input/fields.ts";
import type { BadField, Place } from "./refusals.ts";
import { backendOf, requestMeta } from "./request-meta.ts";

export const tokenFields = z.object({ token: text.optional(), _token: text.optional() });

/** Never a cookie: a browser would send that on any site's behalf. */
export function presentedToken(
  ctx: Context,
  places: [Place, ...Place[]] = ["query"],
): Success<{ token: string | undefined }> | BadField {
  const input = readFields(ctx, tokenFields, places);
  if (!input.ok) {
    return input;
  }
  return { ok: true, token: bearerToken(ctx) ?? input.fields.token ?? input.fields._token };
}

/** A token that came in a link, for the pages that hand it on in their own. */
export function tokenInQuery(ctx: Context): string | undefined {
  const input = readFields(ctx, tokenFields, ["query"]);
  return input.ok ? (input.fields.token ?? input.fields._token) : undefined;
}

export async function sessionOf(
  core: Core,
  ctx: Context,
  places?: [Place, ...Place[]],
): Promise<Success<{ session: Session }> | TokenRefusal | BadField> {
  const presented = presentedToken(ctx, places);
  return presented.ok
    ? checkAccessToken(core, presented.token, await backendOf(core, ctx))
    : presented;
}

export async function callerOf(
  core: Core,
  ctx: Context,
): Promise<Success<{ caller: Caller }> | TokenRefusal | BadField> {
  const presented = presentedToken(ctx);
  return presented.ok ? callerWith(core, ctx, presented.token) : presented;
}

/** For a protocol that has its own place for the token. */
export async function callerWith(
  core: Core,
  ctx: Context,
  token: string | undefined,
): Promise<Success<{ caller: Caller }> | TokenRefusal> {
  const signedIn = await checkAccessToken(core, token, await backendOf(core, ctx));
  return signedIn.ok
    ? { ok: true, caller: { ...signedIn.session, meta: requestMeta(core, ctx) } }
    : signedIn;
}
