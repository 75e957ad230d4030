import type { Core } from "./core/core.ts";
import { hasLocalMailbox } from "./core/mail/local-mailbox.ts";
import { type DemoOptions, demoApp } from "./demo/routes.ts";
import { createApp } from "./http/app.ts";
import type { RequestHandler } from "./http/server.ts";
import { hostedPages } from "./pages/routes.ts";
import { PROVIDERS } from "./platform/settings/provider-settings.ts";
import type { Settings } from "./platform/settings/settings.ts";
import { entrecodeProtocol } from "./protocols/entrecode/routes.ts";

/** Puts the pages and protocols around a core. Each passes on the requests that are not its own. */
export function createFoyer(core: Core): RequestHandler {
  const { settings, log } = core;
  const handlers = [
    ...hostedPages(core),
    ...(settings.url.isLocal ? [demoApp(demoOptions(settings))] : []),
    ...entrecodeProtocol(core),
  ];
  return createApp(settings, log, handlers).callback();
}

function demoOptions(settings: Settings): DemoOptions {
  return {
    issuer: settings.tokenIssuer,
    hasMailbox: hasLocalMailbox(settings),
    providers: PROVIDERS.filter((provider) => settings.providers[provider]),
  };
}
