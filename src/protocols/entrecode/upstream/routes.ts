import { openGateway } from "../../../connectors/connector.ts";
import type { Core } from "../../../core/core.ts";
import type { Routes } from "../../../http/context.ts";
import type { Provider } from "../../../platform/settings/provider-settings.ts";
import { dropFragment } from "./answers.ts";
import { arrive } from "./callback.ts";
import { depart } from "./redirect.ts";

export function addSocialRoutes(router: Routes, core: Core, provider: Provider): void {
  const path = `/auth/${provider}`;
  const gateway = openGateway(core, provider, `${path}/callback`);
  router.register(path, ["GET", "POST"], (ctx) => depart(gateway, ctx));
  router.get(`${path}/callback`, async (ctx) => {
    await arrive(gateway, ctx);
    if (provider === "facebook") {
      dropFragment(ctx);
    }
  });
}
