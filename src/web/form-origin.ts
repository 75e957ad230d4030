import type { Core } from "../core/core.ts";
import { type Client, isClientOrigin } from "../core/model/client.ts";
import type { Context } from "../http/context.ts";
import { showErrorPage } from "../http/error-page.ts";
import { isOwnOrigin } from "../platform/settings/public-url.ts";
import { recordRefusedFlow } from "./flow.ts";

/** A form on any other site could sign its visitors in to the app under a stranger's account. */
export function isFromForeignSite(ctx: Context, client: Client): boolean {
  const origin = ctx.get("Origin");
  return (
    origin !== "" && !isOwnOrigin(ctx.state.site.url, origin) && !isClientOrigin(client, origin)
  );
}

/** The callback is not told: the app did not send this visitor. */
export async function refuseForeignSite(core: Core, ctx: Context, client: Client): Promise<void> {
  await recordRefusedFlow(core, ctx, client, {
    error: "foreign_site",
    description:
      "The form was sent from a site that is not among the client's origins. Add the site to them",
    parameter: "origin",
    received: ctx.get("Origin"),
  });
  return showErrorPage(ctx, {
    status: 403,
    name: "foreignSite",
    detail: `Origin: ${ctx.get("Origin").slice(0, 200)}`,
    client,
  });
}
