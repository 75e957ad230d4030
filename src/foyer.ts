import type { Core } from "./core/core.ts";
import { hasLocalMailbox } from "./core/services/mail/local-mailbox.ts";
import { type DemoOptions, demoApp } from "./demo/routes.ts";
import { createApp, loadTheme, type Theme } from "./http/app.ts";
import type { Middleware } from "./http/context.ts";
import { allowAnyOrigin } from "./http/cors.ts";
import { serveEndpoints } from "./http/json-api/endpoint.ts";
import { serveOpenApi } from "./http/json-api/openapi.ts";
import { followAccountLanguage } from "./http/language.ts";
import { refuseOldLoginLoop } from "./http/old-login-loop.ts";
import { explainApiErrors } from "./http/pages-for-browsers.ts";
import type { RequestHandler } from "./http/server.ts";
import { mailboxRoutes } from "./mails/mailbox-routes.ts";
import { healthRoutes } from "./monitoring/health.ts";
import { hostedPages } from "./pages/routes.ts";
import type { Settings } from "./platform/settings/settings.ts";
import { auth1Endpoints } from "./protocols/auth1/endpoints.ts";
import { entrecodeOperations } from "./protocols/entrecode/operations.ts";
import { entrecodeProtocol } from "./protocols/entrecode/routes.ts";
import { forwardAuth } from "./protocols/forward-auth/routes.ts";
import { gorbEndpoints } from "./protocols/gorb/endpoints.ts";
import { describeOpenIdRequests } from "./protocols/oidc/monitoring.ts";
import { isReadByLibrary } from "./protocols/oidc/paths.ts";
import { openIdProtocol } from "./protocols/oidc/routes.ts";
import { signalEndpoints } from "./protocols/signal/endpoints.ts";
import { swiftarrEndpoints } from "./protocols/swiftarr/endpoints.ts";
import { answerRepeats } from "./web/repeats.ts";

const JSON_APIS = {
  auth1: auth1Endpoints,
  swiftarr: swiftarrEndpoints,
  gorb: gorbEndpoints,
  signal: signalEndpoints,
};

/**
 * Puts the pages and protocols around a core, and does so anew once its settings or its file's clients
 * have been replaced. The theme and the metrics stay, and a request ends in the handler that took it.
 */
export async function createFoyer(core: Core): Promise<RequestHandler> {
  const theme = loadTheme(core.settings.brand);
  const metrics = await optionalMetrics(core);
  let { settings, fileClients, attributes } = core;
  let handle = createHandler(core, theme, metrics);

  return (request, response) => {
    if (
      core.settings !== settings ||
      core.fileClients !== fileClients ||
      core.attributes !== attributes
    ) {
      ({ settings, fileClients, attributes } = core);
      handle = createHandler(core, theme, metrics);
    }
    return handle(request, response);
  };
}

/** Each passes on the requests that are not its own. */
function createHandler(core: Core, theme: Theme, metrics: Middleware[]): RequestHandler {
  const { settings, log } = core;
  const apis = Object.fromEntries(settings.apis.map((name) => [name, JSON_APIS[name]]));
  const handlers = [
    ...metrics,
    ...(settings.oldLoginURL ? [refuseOldLoginLoop(settings.oldLoginURL)] : []),
    healthRoutes(core),
    describeOpenIdRequests(settings.url),
    followAccountLanguage(core),
    answerRepeats(core),
    openIdProtocol(core),
    forwardAuth(core),
    ...hostedPages(core),
    ...(hasLocalMailbox(settings) ? [mailboxRoutes(core)] : []),
    ...(settings.url.isLocal ? [demoApp(demoOptions(settings))] : []),
    explainApiErrors(),
    allowAnyOrigin(),
    serveOpenApi(settings.url, { entrecode: entrecodeOperations(settings.providers), ...apis }),
    serveEndpoints(core, Object.values(apis).flat()),
    ...entrecodeProtocol(core),
  ];
  return createApp(settings, theme, log, handlers, isReadByLibrary).callback();
}

async function optionalMetrics(core: Core): Promise<Middleware[]> {
  const token = core.settings.metricsToken;
  return token ? [(await import("./monitoring/metrics.ts")).metrics(core, token)] : [];
}

function demoOptions(settings: Settings): DemoOptions {
  return {
    issuer: settings.tokenIssuer,
    hasMailbox: hasLocalMailbox(settings),
    providers: [...settings.providers.values()].map(({ id, label }) => ({ id, label })),
  };
}
