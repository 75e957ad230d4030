import type { Core } from "../../core/core.ts";
import type { Context } from "../../http/context.ts";
import { accountLink } from "./account.ts";
import { curies, link, sendHal } from "./hal.ts";
import { sessionOf } from "./presented-token.ts";
import { RELATIONS, type RelationName } from "./relations.ts";

const FOR_EVERYONE: RelationName[] = [
  "auth/register",
  "auth/login",
  "auth/logout",
  "auth/email-available",
  "auth/public-key",
];

/** A dead token is answered as a stranger, so that its holder still finds the way to sign in. */
export async function entryPoint(core: Core, ctx: Context): Promise<void> {
  const authenticated = await sessionOf(core, ctx);
  const links = FOR_EVERYONE.map((name) => [`ec:${name}`, link(ctx, RELATIONS[name].template)]);
  if (authenticated.ok) {
    links.push(["ec:account", accountLink(ctx, authenticated.session.account)]);
  }
  sendHal(ctx, {
    _links: { self: link(ctx, "/"), curies: curies(ctx), ...Object.fromEntries(links) },
  });
}
