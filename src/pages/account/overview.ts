import { detailsOf, readOwnEvents } from "../../core/features/account/account-details.ts";
import { isLinkMailed } from "../../core/features/account/verify-email.ts";
import { signedInAppsOf } from "../../core/features/devices/signed-in-apps.ts";
import { isCorrectable } from "../../core/features/email-change/correct-email.ts";
import { allowedAppsOf } from "../../core/features/openid/consents.ts";
import { homeOf } from "../../core/model/client.ts";
import { hostsOf } from "../../core/model/client-hosts.ts";
import { ownClient } from "../../core/model/own-client.ts";
import { namesOfClients } from "../../core/services/clients/find-client.ts";
import { awaitsVerification } from "../../core/steps/email-verification/email-verification.ts";
import { pathAt } from "../../http/addresses.ts";
import type { AuthenticatorPages } from "../authenticator-pages.ts";
import { attributeRows } from "../forms/attribute-fields.ts";
import { flowAddress } from "../forms/flow-page.ts";
import { typedValue } from "../forms/form.ts";
import { ACCOUNT_PATHS, accountSectionOf } from "../signed-in/account-sections.ts";
import type { Page } from "../signed-in/guards.ts";
import { describeDevices, devicesPage, renderSignedInPage } from "../signed-in/shell.ts";
import { appToGoBackTo } from "./back-to-app.ts";

const EVENTS_SHOWN = 10;

export function accountPage(authenticators: AuthenticatorPages[]): Page {
  const rowsIn = (panel: AuthenticatorPages["panel"]): string[] =>
    authenticators.filter((kind) => kind.panel === panel).map(({ rows }) => rows.account);

  return async (request) => {
    const { core, ctx, caller } = request;
    const devices = devicesPage(ctx);
    const account = await detailsOf(core, caller.account, devices);
    const flow = { client: ownClient(core.settings) };
    const events = await readOwnEvents(core, caller, EVENTS_SHOWN);
    const appNames = await namesOfClients(core, events);
    const apps = await allowedAppsOf(core, account);
    const signedIn = await signedInAppsOf(core, caller);
    const app = await appToGoBackTo(core, ctx, signedIn);
    const part = accountSectionOf(ctx);
    // The links go on naming the app, so that two tabs each keep their own.
    const named = app?.clientID === typedValue(ctx, "clientID") ? app?.clientID : undefined;
    const addressOf = (path: string): string => pathAt(ctx, path, { clientID: named });

    return renderSignedInPage(request, "account", {
      ...Object.assign({}, ...authenticators.map((kind) => kind.accountData?.(request, account))),
      address: addressOf(ACCOUNT_PATHS[part]),
      part,
      attributeRows: attributeRows(ctx, core.attributes, account.attributes),
      parts: Object.entries(ACCOUNT_PATHS).map(([name, path]) => ({ name, href: addressOf(path) })),
      returnTo: app && { name: app.name, href: homeOf(app) },
      signedInApps: signedIn.map((one) => ({ ...one, home: homeOf(one.client) })),
      account,
      signInRows: rowsIn("signIn"),
      protectionRows: rowsIn("protection"),
      languageName: ctx.state.site.catalogues.nameOf(account.language),
      verifyAt:
        awaitsVerification(core, account) &&
        flowAddress(ctx, flow, "/auth/verify-email", { email: account.email ?? "" }),
      isLinkMailed: awaitsVerification(core, account) && (await isLinkMailed(core, account)),
      isCorrectable: isCorrectable(account),
      devices: await describeDevices(request, account.devices),
      moreDevicesAt: account.hasMoreDevices && devices.next,
      apps: apps.map((app) => ({ ...app, hosts: hostsOf(app.client) })),
      events: events.map((event) => ({
        ...event,
        app: appNames.get(event.clientID),
      })),
    });
  };
}
