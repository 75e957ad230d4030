import type { Core } from "../../core/core.ts";
import { type Client, usesRedirectFlow } from "../../core/model/client.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { chosenLanguage } from "../../http/language.ts";
import type { QueryParameters } from "../../http/query-string.ts";
import type { Action } from "../../http/render.ts";
import { type Flow, readFlow, recordRefusedFlow } from "../../web/flow.ts";
import { refuseUnknownClient } from "../../web/referer.ts";

/** The flow that a sign-in page belongs to. Undefined if there is none; the visitor is told why. */
export async function openFlow(core: Core, ctx: Context): Promise<Flow | undefined> {
  const flow = await findFlow(core, ctx);
  if (flow && !usesRedirectFlow(flow.client)) {
    const detail = whyNoPages(flow.client);
    await recordRefusedFlow(core, ctx, flow.client, { error: "no_pages", description: detail });
    await showErrorPage(ctx, {
      status: 400,
      name: "noPages",
      detail,
      client: flow.client,
    });
    return undefined;
  }
  return flow;
}

function whyNoPages({ clientID, callbackURL }: Client): string {
  return callbackURL === undefined
    ? `The client ${clientID} has no callbackURL. Give it one to use these pages.`
    : `The client ${clientID} has only body as its tokenMethod. Add query or cookie to use these pages.`;
}

/** As `openFlow`, for a client of any kind. */
export async function findFlow(core: Core, ctx: Context): Promise<Flow | undefined> {
  const started = await readFlow(core, ctx, { isHosted: true });
  if (started.ok) {
    return started.flow;
  }
  const client = started.flow?.client;
  await (client
    ? showErrorPage(ctx, { status: 400, name: "badLink", detail: started.message, client })
    : refuseUnknownClient(ctx, started.reason));
  return undefined;
}

/** The address of another page of the same flow. */
export function flowAddress(
  ctx: Context,
  { client, state }: Flow,
  path: string,
  more: QueryParameters = {},
): string {
  const parameters = { clientID: client.clientID, state, lang: chosenLanguage(ctx), ...more };
  return pathAt(ctx, path, parameters);
}

export function backToSignIn(ctx: Context, flow: Flow): Action | undefined {
  const href = flowAddress(ctx, flow, "/auth/login");
  return usesRedirectFlow(flow.client) ? { label: "action.backToSignIn", href } : undefined;
}
