import * as z from "zod";
import type { Core } from "../../core/core.ts";
import { issueProxyCode, pageOfClient } from "../../core/features/devices/proxy-sessions.ts";
import { type Client, homeOf } from "../../core/model/client.ts";
import { findClient } from "../../core/services/clients/find-client.ts";
import { pathAt } from "../../http/addresses.ts";
import { type Context, createRouter, type Middleware, mount } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { reportFault, showFaultPage, statusOfFault } from "../../http/faults.ts";
import { markForProxy } from "../../http/fit-headers.ts";
import { readFields, text } from "../../http/input/fields.ts";
import { withQuery } from "../../http/query-string.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { showAccessDenied, signInVia } from "../../web/access-denied.ts";
import { AGAIN, answerProxy, CODE_PARAMETER, FORWARD_PATH } from "./check.ts";
import { recordForeignPage, recordUnknownClient } from "./refused-requests.ts";

const requestFields = z.object({
  clientID: text,
  page: text,
  browser: text.max(43),
  again: z.literal("1").optional(),
});

export function forwardAuth(core: Core): Middleware {
  const router = createRouter();
  const warned = new Set<string>();
  // A proxy may ask with the method of the request that it guards.
  router.all("/auth/check", (ctx) => {
    markForProxy(ctx);
    return answerProxy(core, ctx, warned).catch((error) => {
      ctx.status = statusOfFault(reportFault(ctx, error));
    });
  });
  router.get(FORWARD_PATH, (ctx) =>
    forward(core, ctx).catch((error) => showFaultPage(ctx, reportFault(ctx, error))),
  );
  return mount(router);
}

/** Where a guarded site sends the browser. It goes back with a code once it is signed in. */
async function forward(core: Core, ctx: Context): Promise<void> {
  const input = readFields(ctx, requestFields, ["query"]);
  const found = input.ok ? await findClient(core, input.fields.clientID) : input;
  const page = input.ok && found.ok && pageOfClient(found.client, input.fields.page);
  if (!found.ok) {
    await (input.ok && recordUnknownClient(core, ctx, input.fields.clientID, found));
    const name = found.reason === "client_not_found" ? "unknownClient" : "badLink";
    return showErrorPage(ctx, { status: 400, name, detail: found.message });
  }
  if (!page) {
    const received = input.ok ? input.fields.page.slice(0, 200) : "";
    await recordForeignPage(core, ctx, found.client, received);
    const detail = `${received} is not at one of the origins of the client ${found.client.clientID}`;
    return showErrorPage(ctx, { status: 400, name: "badRequest", detail, client: found.client });
  }
  const { client } = found;
  const request = { client, page, browser: input.fields.browser, meta: requestMeta(core, ctx) };
  const outcome = await issueProxyCode(core, request);
  if (outcome.ok) {
    const code = (input.fields.again ? AGAIN : "") + outcome.code;
    return ctx.redirect(withQuery(page.href, { [CODE_PARAMETER]: code }));
  }
  const here = withQuery(FORWARD_PATH, input.fields);
  switch (outcome.reason) {
    case "sign_in_needed":
      return ctx.redirect(signInVia(ctx, client, here));
    case "rate_limited":
      return showErrorPage(ctx, { status: 429, name: "tooMany", client });
    default: {
      const retry = pathAt(ctx, here);
      const links = {
        client,
        retry,
        signIn: signInVia(ctx, client, here),
        back: elsewhere(client),
      };
      return showAccessDenied(ctx, outcome, links);
    }
  }
}

/** The guarded site itself would only lead here again. */
function elsewhere(client: Client): string | undefined {
  return client.homeURL && homeOf(client);
}
