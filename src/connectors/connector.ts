import type { Core } from "../core/core.ts";
import type { Provider } from "../platform/settings/provider-settings.ts";
import type { ProviderClient } from "./passport/passport.ts";

/** The way to one provider and back. */
export interface Connector {
  core: Core;
  provider: Provider;
  /** Undefined if the provider is not configured. */
  oauth: Promise<ProviderClient> | undefined;
}

export function openConnector(core: Core, provider: Provider, callbackPath: string): Connector {
  const { url, providers } = core.settings;
  const settings = providers[provider];
  const oauth =
    settings &&
    import("./passport/passport.ts").then(({ providerClient }) =>
      providerClient(provider, settings, url.base + callbackPath),
    );
  return { core, provider, oauth };
}
