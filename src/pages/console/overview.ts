import { readOverview } from "../../core/features/administration/overview.ts";
import { type Page, showNotFound } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";

export const overviewPage: Page = async (request) => {
  const overview = await readOverview(request.core, request.caller);
  return overview.ok
    ? renderSignedInPage(request, "console/overview", { ...overview })
    : showNotFound(request.ctx, "/account");
};
