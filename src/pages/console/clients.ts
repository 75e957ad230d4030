import { isReadOnly, listClients } from "../../core/features/administration/manage-clients.ts";
import {
  type Client,
  isConfidential,
  isOpenIdClient,
  usesRedirectFlow,
} from "../../core/model/client.ts";
import { isNativeUri } from "../../core/model/redirect-uri.ts";
import { allClientWarnings } from "../../core/services/clients/client-warnings.ts";
import { apisOpenTo } from "../../core/services/clients/open-apis.ts";
import { typedValue } from "../forms/form.ts";
import { type Page, type SignedInRequest, showNotFound } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";

async function listedClients({ core, caller }: SignedInRequest): Promise<Client[]> {
  const listed = await listClients(core, caller, undefined, { page: 1, size: 10_000, sort: [] });
  return listed.ok ? listed.items : [];
}

/** Named in the query, as `..` is a valid ID and no valid path. */
export async function findNamedClient(request: SignedInRequest): Promise<Client | undefined> {
  const id = typedValue(request.ctx, "id");
  return (await listedClients(request)).find(({ clientID }) => clientID === id);
}

export const clientsPage: Page = async (request) => {
  const clients = (await listedClients(request)).map((client) => ({
    ...client,
    isReadOnly: isReadOnly(request.core, client.clientID),
  }));
  return renderSignedInPage(request, "console/clients", { clients });
};

export const clientPage: Page = async (request) => {
  const { core, ctx } = request;
  const app = await findNamedClient(request);
  if (!app) {
    return showNotFound(ctx, "/admin/clients");
  }
  const { url, tokenIssuer } = core.settings;
  return renderSignedInPage(request, "console/client", {
    app,
    isReadOnly: isReadOnly(core, app.clientID),
    hasPages: usesRedirectFlow(app),
    hasOpenId: isOpenIdClient(app),
    isConfidential: isConfidential(app),
    // A web app under development is at localhost too, but can keep a secret.
    isNative: !isConfidential(app) && app.redirectURIs.some(isNativeUri),
    apis: await apisOpenTo(core, app),
    warnings: await allClientWarnings(core, app),
    base: url.base,
    tokenIssuer,
  });
};
