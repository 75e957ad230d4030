import type { Core } from "../../core/core.ts";
import type { SignedInApp } from "../../core/features/devices/signed-in-apps.ts";
import { type Client, homeOf } from "../../core/model/client.ts";
import { OWN_CLIENT_ID } from "../../core/model/own-client.ts";
import type { Context } from "../../http/context.ts";
import { readCookie, setCookie } from "../../http/cookies.ts";
import { HOUR } from "../../platform/clock.ts";
import { clientInLink } from "../../web/named-client.ts";
import { typedValue } from "../forms/form.ts";

// Forms, mailed links and providers all lead to a bare `/account`, so a cookie remembers the app.
// A link and the cookie only ever name a client. The address is always the registered one.

const COOKIE = "foyer_app";

/** The app that the link names, or that an earlier one named, or else this browser's latest. */
export async function appToGoBackTo(
  core: Core,
  ctx: Context,
  signedIn: SignedInApp[],
): Promise<Client | undefined> {
  const named = await clientInLink(core, typedValue(ctx, "clientID"));
  if (hasHome(named)) {
    setCookie(ctx, COOKIE, named.clientID, { maxAge: HOUR });
    return named;
  }
  const remembered = await clientInLink(core, readCookie(ctx, COOKIE));
  const here = signedIn.filter(({ isHere }) => isHere).map(({ client }) => client);
  return [remembered, ...here].find(hasHome);
}

function hasHome(client: Client | undefined): client is Client {
  return client !== undefined && client.clientID !== OWN_CLIENT_ID && Boolean(homeOf(client));
}
