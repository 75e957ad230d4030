import {
  isReadOnly,
  listClients,
  readClientsFileState,
} from "../../core/features/administration/manage-clients.ts";
import { listRefusedRequests } from "../../core/features/administration/refused-requests.ts";
import {
  type Client,
  isConfidential,
  isOpenIdClient,
  usesRedirectFlow,
} from "../../core/model/client.ts";
import { type ClientKind, hasSignInPages, kindOf } from "../../core/model/client-kinds.ts";
import { isNativeUri } from "../../core/model/redirect-uri.ts";
import { warningsOfClients } from "../../core/services/clients/client-warnings.ts";
import { apisOpenTo } from "../../core/services/clients/open-apis.ts";
import { pathAt } from "../../http/addresses.ts";
import { wholeNumber } from "../../http/input/values.ts";
import { withQuery } from "../../http/query-string.ts";
import type { PageData } from "../../http/render.ts";
import { typedValue } from "../forms/form.ts";
import { type Page, type SignedInRequest, showNotFound } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";
import { labelOfKind } from "./client-kinds.ts";
import { trialAddress } from "./client-trial.ts";

async function listedClients({ core, caller }: SignedInRequest): Promise<Client[]> {
  const listed = await listClients(core, caller, undefined, { page: 1, size: 10_000, sort: [] });
  return listed.ok ? listed.items : [];
}

/** Named in the query, as `..` is a valid ID and no valid path. */
export async function findNamedClient(request: SignedInRequest): Promise<Client | undefined> {
  const id = typedValue(request.ctx, "id");
  return (await listedClients(request)).find(({ clientID }) => clientID === id);
}

export function pageOf({ clientID }: Client): string {
  return withQuery("/admin/client", { id: clientID });
}

export const clientsPage: Page = async (request) => {
  const { core, caller } = request;
  const clients = (await listedClients(request)).map((client) => ({
    ...client,
    kindLabel: labelOfKind(kindOf(client)),
    isReadOnly: isReadOnly(core, client.clientID),
  }));
  const refused = await listRefusedRequests(core, caller, undefined, { page: 1, size: 0 });
  return renderSignedInPage(request, "console/clients", {
    clients,
    clientsFile: await readClientsFileState(core, caller),
    refusedCount: refused.ok ? refused.total : 0,
  });
};

export const clientPage: Page = async (request) => {
  const app = await findNamedClient(request);
  return app ? showClient(request, app) : showNotFound(request.ctx, "/admin/clients");
};

/** `more` has the secret, on the one page that shows it. */
export async function showClient(
  request: SignedInRequest,
  app: Client,
  more: PageData = {},
): Promise<void> {
  const { core, ctx, caller } = request;
  const { url, tokenIssuer, port } = core.settings;
  const kind = shownKind(app, typedValue(ctx, "kind"));
  const refused = await listRefusedRequests(core, caller, app.clientID, { page: 1, size: 3 });
  return renderSignedInPage(request, "console/client", {
    app,
    kind,
    kindLabel: labelOfKind(kind),
    isReadOnly: isReadOnly(core, app.clientID),
    clientsFile: await readClientsFileState(core, caller),
    hasPages: usesRedirectFlow(app),
    hasOpenId: isOpenIdClient(app),
    isConfidential: isConfidential(app),
    // A web app under development is at localhost too, but can keep a secret.
    isNative: kind !== "spa" && !isConfidential(app) && app.redirectURIs.some(isNativeUri),
    trial: hasSignInPages(app) && trialAddress(ctx, app),
    apis: await apisOpenTo(core, app),
    warnings: await warningsOfClients(core, [app]),
    refused: refused.ok ? refused.items : [],
    base: url.base,
    ownPort: port,
    tokenIssuer,
    ...more,
  });
}

/** At a loopback address the two look alike, so just after its making the operator's word counts. */
function shownKind(app: Client, chosen: string | undefined): ClientKind | undefined {
  const kind = kindOf(app);
  const alike: (ClientKind | undefined)[] = ["spa", "native"];
  return (alike.includes(kind) && alike.find((one) => one === chosen)) || kind;
}

const REQUESTS_ON_A_PAGE = 50;

export const refusedRequestsPage: Page = async (request) => {
  const { core, ctx, caller } = request;
  const page = wholeNumber(1, 1e6).safeParse(ctx.state.query.get("page")).data ?? 1;
  const clientID = typedValue(ctx, "clientID");
  const listed = await listRefusedRequests(core, caller, clientID, {
    page,
    size: REQUESTS_ON_A_PAGE,
  });
  if (!listed.ok) {
    return showNotFound(ctx, "/admin/clients");
  }
  const hasMore = page * REQUESTS_ON_A_PAGE < listed.total;
  return renderSignedInPage(request, "console/client-refusals", {
    refused: listed.items,
    refusedCount: listed.total,
    clientID,
    older: hasMore && pathAt(ctx, ctx.path, { clientID, page: String(page + 1) }),
  });
};
