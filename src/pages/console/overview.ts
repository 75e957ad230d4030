import { readFirstRun } from "../../core/features/administration/first-run.ts";
import { readClientsFileState } from "../../core/features/administration/manage-clients.ts";
import { readOverview } from "../../core/features/administration/overview.ts";
import { type Page, showNotFound } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";
import { trialAddress } from "./client-trial.ts";

export const overviewPage: Page = async (request) => {
  const { core, ctx, caller } = request;
  const overview = await readOverview(core, caller);
  if (!overview.ok) {
    return showNotFound(ctx, "/account");
  }
  const firstRun = await readFirstRun(core, caller);
  return renderSignedInPage(request, "console/overview", {
    ...overview,
    hasOldLogin: core.settings.oldLoginURL !== undefined,
    clientsFile: await readClientsFileState(core, caller),
    firstRun: firstRun.ok && firstRun.steps,
    trial: firstRun.ok && firstRun.app && trialAddress(ctx, firstRun.app),
  });
};
