import { detailsOf, readOwnEvents } from "../../core/features/account/account-details.ts";
import { offersPasskeys } from "../../core/methods/passkeys/ceremony.ts";
import { ownClient } from "../../core/model/own-client.ts";
import { allClients } from "../../core/services/clients/find-client.ts";
import { awaitsVerification } from "../../core/steps/email-verification/email-verification.ts";
import { PROVIDERS } from "../../platform/settings/provider-settings.ts";
import { flowAddress } from "../forms/flow-page.ts";
import type { Page } from "../signed-in/guards.ts";
import { describeDevices, renderSignedInPage } from "../signed-in/shell.ts";
import { PROVIDER_NAMES, upstreamProblem } from "../upstream/buttons.ts";

const EVENTS_SHOWN = 10;

export const accountPage: Page = async (request) => {
  const { core, ctx, caller } = request;
  const account = await detailsOf(core, caller.account);
  const flow = { client: ownClient(core.settings) };
  const clients = await allClients(core);
  const events = await readOwnEvents(core, caller, EVENTS_SHOWN);

  const providers = PROVIDERS.map((provider) => ({
    provider,
    name: PROVIDER_NAMES[provider],
    identities: account.identities.filter((identity) => identity.provider === provider),
    connectAt: flowAddress(ctx, flow, `/auth/${provider}`, { connect: "1" }),
  }));

  return renderSignedInPage(request, "account", {
    account,
    languageName: ctx.state.site.catalogues[account.language]["language.name"],
    providers: providers.filter(
      (one) => core.settings.providers[one.provider] || one.identities[0],
    ),
    verifyAt:
      awaitsVerification(core, account) &&
      flowAddress(ctx, flow, "/auth/verify-email", { email: account.email ?? "" }),
    offersPasskeys: offersPasskeys(core, flow.client),
    hasRecovery: core.settings.apis.includes("swiftarr"),
    devices: await describeDevices(request, account.devices),
    events: events.map((event) => ({
      ...event,
      app: clients.find(({ clientID }) => clientID === event.clientID)?.name,
    })),
    problem: upstreamProblem(ctx),
  });
};
