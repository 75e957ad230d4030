import { readOverview } from "../../core/audit/overview.ts";
import { renderInShell } from "../signed-in/shell.ts";
import { type Page, showNotFound } from "../signed-in/visit.ts";

export const overviewPage: Page = async (visit) => {
  const overview = await readOverview(visit.core, visit.caller);
  return overview.ok
    ? renderInShell(visit, "console/overview", { ...overview })
    : showNotFound(visit.ctx, "/account");
};
