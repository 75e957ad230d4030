import { allowedAppsOf, withdrawConsent } from "../../core/features/openid/consents.ts";
import { hostsOf } from "../../core/model/client-hosts.ts";
import { ACCOUNT_PATHS } from "../signed-in/account-sections.ts";
import type { Task } from "../signed-in/task.ts";

export const withdrawTask: Task = {
  path: "/account/apps/:id/withdraw",
  gone: "consentGone",
  open: async ({ core, caller, params }) => {
    const app = (await allowedAppsOf(core, caller.account)).find(({ id }) => id === params.id);
    if (!app) {
      return undefined;
    }
    const { client, scopes, apis } = app;
    return {
      name: "withdrawConsent",
      values: { client: client.name },
      inset: { partial: "access", app: client, hosts: hostsOf(client), scopes, apis },
      isDestructive: true,
      back: ACCOUNT_PATHS.apps,
      submit: () => withdrawConsent(core, caller, app.id),
    };
  },
};
