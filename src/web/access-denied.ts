import type { AccessDenied } from "../core/flows/authorization/authorize.ts";
import type { ScopeRefusal } from "../core/flows/authorization/scopes.ts";
import type { Client } from "../core/model/client.ts";
import { viaFoyer } from "../core/model/own-client.ts";
import { pathAt } from "../http/addresses.ts";
import type { Context } from "../http/context.ts";
import { chosenLanguage } from "../http/language.ts";
import type { QueryParameters } from "../http/query-string.ts";
import { renderPage } from "../http/render.ts";
import { offerSignOut, readSessionKey } from "../http/session-cookie.ts";
import { hashSecret } from "../platform/secrets.ts";

export const ACCESS_DENIED_PATH = "/auth/not-admitted";

interface NextLinks {
  client: Client;
  /** The name of an API, if that and not the client turns them away. */
  refuser?: string | undefined;
  /** To try again, once there is a second factor. */
  retry: string;
  signIn: string;
  back: string | undefined;
}

/** For a browser that is signed in to Foyer, and that a client does not take. */
export function showAccessDenied(
  ctx: Context,
  { reason }: Pick<AccessDenied | ScopeRefusal, "reason">,
  links: NextLinks,
): Promise<void> {
  ctx.status = 403;
  ctx.state.refusal = reason;
  offerSignOut(ctx);
  return renderPage(ctx, "not-admitted", { ...links, reason });
}

/** The hosted pages in a client's name, for a protocol that goes on at `path` once there is a session. */
export function signInVia(
  ctx: Context,
  client: Client,
  path: string,
  { page = "login", ...more }: QueryParameters = {},
): string {
  const flow = { clientID: viaFoyer(client.clientID), state: path, lang: chosenLanguage(ctx) };
  return pathAt(ctx, `/auth/${page}`, { ...flow, [REFUSED_SESSION]: sessionMark(ctx), ...more });
}

/** Names the session that was not enough, so that the sign-in page can tell a later one from it. */
export const REFUSED_SESSION = "instead_of";

export function sessionMark(ctx: Context): string | undefined {
  const key = readSessionKey(ctx);
  return key ? hashSecret(`mark ${key}`).slice(0, 8) : undefined;
}
