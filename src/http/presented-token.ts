import * as z from "zod";
import type { Core } from "../core/core.ts";
import {
  authenticateBackend,
  type BackendRefusal,
  isApiToken,
} from "../core/features/administration/authenticate-backend.ts";
import { checkAccessToken } from "../core/flows/authorization/check-token.ts";
import type { Backend, Caller } from "../core/model/actor.ts";
import type { TokenRefusal } from "../core/model/refusals.ts";
import type { Session } from "../core/model/session.ts";
import type { Success } from "../core/outcome.ts";
import { urlAt } from "./addresses.ts";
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

async function callerOf(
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
    ? { ok: true, caller: { meta: requestMeta(core, ctx), ...signedIn.session } }
    : signedIn;
}

type BackendFound = Success<{ backend: Backend }> | BackendRefusal;

/** Undefined unless the request comes with an API's kind of token. That is never taken from a URL. */
export async function presentedBackend(
  core: Core,
  ctx: Context,
): Promise<BackendFound | undefined> {
  const bound = /^DPoP +(.+)$/i.exec(ctx.get("Authorization"))?.[1];
  const token = bound ?? bearerToken(ctx);
  if (!token || !(bound || isApiToken(token))) {
    return undefined;
  }
  const request = { method: ctx.method, url: urlAt(ctx, ctx.path), token, proof: ctx.get("DPoP") };
  const scheme = bound ? "DPoP" : "Bearer";
  return authenticateBackend(core, { ...request, scheme }, requestMeta(core, ctx));
}

/** For the routes that serve a backend as well as a person. */
export async function actorOf(
  core: Core,
  ctx: Context,
): Promise<Success<{ actor: Caller | Backend }> | BackendRefusal | BadField> {
  const found = (await presentedBackend(core, ctx)) ?? (await callerOf(core, ctx));
  return found.ok ? { ok: true, actor: "backend" in found ? found.backend : found.caller } : found;
}
