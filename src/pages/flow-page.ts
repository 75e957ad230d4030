import { takesRedirects } from "../core/clients/client.ts";
import type { Core } from "../core/core.ts";
import type { Context } from "../http/context.ts";
import { chosenLanguage } from "../http/negotiation.ts";
import { type QueryParameters, withQuery } from "../http/query-string.ts";
import { type Flow, readFlow } from "../http/redirect-flow/flow.ts";
import { refuseUnknownClient } from "../http/redirect-flow/referer.ts";
import { showErrorPage } from "../http/views/error-page.ts";

/** The flow that a hosted page belongs to. Undefined if there is none; the visitor is told why. */
export async function openFlow(core: Core, ctx: Context): Promise<Flow | undefined> {
  const started = await readFlow(core, ctx);
  const { flow } = started;
  if (started.ok && takesRedirects(started.flow.client)) {
    return started.flow;
  }

  if (started.ok) {
    const { client } = started.flow;
    await showErrorPage(ctx, {
      status: 400,
      name: "noPages",
      values: { client: client.name },
      client,
    });
  } else if (flow) {
    await showErrorPage(ctx, {
      status: 400,
      name: "badLink",
      detail: "state",
      client: flow.client,
    });
  } else {
    await refuseUnknownClient(ctx, started.reason);
  }
  return undefined;
}

/** The address of another page of the same flow. It has no host, so it works at any local one. */
export function flowAddress(
  ctx: Context,
  { client, state }: Flow,
  path: string,
  more: QueryParameters = {},
): string {
  const parameters = { clientID: client.clientID, state, lang: chosenLanguage(ctx), ...more };
  return withQuery(ctx.state.site.url.path + path, parameters);
}
