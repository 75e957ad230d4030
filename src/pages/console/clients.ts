import { isReadOnly, listClients } from "../../core/features/administration/manage-clients.ts";
import type { Client } from "../../core/model/client.ts";
import { speaksOpenId, takesRedirects } from "../../core/model/client.ts";
import { clientWarnings } from "../../core/services/clients/client-warnings.ts";
import { typedValue } from "../forms/form.ts";
import { type Page, showNotFound, type Visit } from "../signed-in/guards.ts";
import { renderInShell } from "../signed-in/shell.ts";

async function listedClients({ core, caller }: Visit): Promise<Client[]> {
  const listed = await listClients(core, caller, undefined, { page: 1, size: 10_000, sort: [] });
  return listed.ok ? listed.items : [];
}

/** Named in the query, as `..` is a valid ID and no valid path. */
export async function findNamedClient(visit: Visit): Promise<Client | undefined> {
  const id = typedValue(visit.ctx, "id");
  return (await listedClients(visit)).find(({ clientID }) => clientID === id);
}

export const clientsPage: Page = async (visit) => {
  const clients = (await listedClients(visit)).map((client) => ({
    ...client,
    isReadOnly: isReadOnly(visit.core, client.clientID),
  }));
  return renderInShell(visit, "console/clients", { clients });
};

export const clientPage: Page = async (visit) => {
  const { core, ctx } = visit;
  const app = await findNamedClient(visit);
  if (!app) {
    return showNotFound(ctx, "/admin/clients");
  }
  const { url, tokenIssuer } = core.settings;
  return renderInShell(visit, "console/client", {
    app,
    isReadOnly: isReadOnly(core, app.clientID),
    hasPages: takesRedirects(app),
    hasOpenId: speaksOpenId(app),
    warnings: clientWarnings(app, url),
    base: url.base,
    tokenIssuer,
  });
};
