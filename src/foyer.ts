import type { Core } from "./core/core.ts";
import { demoApp } from "./demo/routes.ts";
import { createApp } from "./http/app.ts";
import type { RequestHandler } from "./http/server.ts";
import { hostedPages } from "./pages/routes.ts";
import { entrecodeProtocol } from "./protocols/entrecode/routes.ts";

/** Puts the pages and protocols around a core. Each passes on the requests that are not its own. */
export function createFoyer(core: Core): RequestHandler {
  const { settings, log } = core;
  const handlers = [
    ...hostedPages(core),
    ...(settings.url.isLocal ? [demoApp(settings.tokenIssuer)] : []),
    ...entrecodeProtocol(core),
  ];
  return createApp(settings, log, handlers).callback();
}
