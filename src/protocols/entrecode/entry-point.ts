import type { Core } from "../../core/core.ts";
import { signInOf } from "../../core/model/actor.ts";
import { isAdministrator } from "../../core/services/permissions/permissions.ts";
import type { Context } from "../../http/context.ts";
import { actorOf } from "../../http/presented-token.ts";
import { curies, type Link, link, sendHal } from "./hal.ts";
import { RELATIONS, type Relation } from "./relations.ts";
import { accountLink } from "./resources/accounts.ts";

/** A dead token is answered as no token, so that its holder still finds the way to sign in. */
export async function entryPoint(core: Core, ctx: Context): Promise<void> {
  const found = await actorOf(core, ctx);
  const session = found.ok ? signInOf(found.actor) : undefined;
  const isAdmin = found.ok && (await isAdministrator(core, found.actor, "read"));

  sendHal(ctx, {
    _links: {
      self: link(ctx, "/"),
      curies: curies(ctx),
      ...linksFor(ctx, "everyone"),
      ...(session && { "ec:account": accountLink(ctx, session.account) }),
      ...(isAdmin && linksFor(ctx, "administrators")),
    },
  });
}

function linksFor(ctx: Context, audience: Relation["audience"]): Record<string, Link> {
  const links = Object.entries<Relation>(RELATIONS)
    .filter(([, relation]) => relation.audience === audience)
    .map(([name, { template, profile }]) => [`ec:${name}`, link(ctx, template, profile)]);
  return Object.fromEntries(links);
}
