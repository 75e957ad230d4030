import { listTrustedBrowsers, untrustBrowser } from "../../core/steps/mfa/trusted-browsers.ts";
import { ACCOUNT_PATHS } from "../signed-in/account-sections.ts";
import type { Task } from "../signed-in/task.ts";
export const untrustTask: Task = {
  path: "/account/trusted/:id/remove",
  open: async ({ core, caller, params }) => {
    const trusted = await listTrustedBrowsers(core, caller);
    const browser = trusted.find(({ id }) => id === params.id);
    return (
      browser && {
        name: "untrust",
        back: ACCOUNT_PATHS.security,
        submit: () => untrustBrowser(core, caller, browser.id),
      }
    );
  },
};
