import { readOverview } from "../../core/features/administration/overview.ts";
import { type Page, showNotFound } from "../signed-in/guards.ts";
import { renderInShell } from "../signed-in/shell.ts";

export const overviewPage: Page = async (visit) => {
  const overview = await readOverview(visit.core, visit.caller);
  return overview.ok
    ? renderInShell(visit, "console/overview", { ...overview })
    : showNotFound(visit.ctx, "/account");
};
