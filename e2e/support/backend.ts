import { randomUUID } from "node:crypto";
import { registerClient } from "../../src/core/features/administration/manage-clients.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { callerWith } from "./admin.ts";
import { basic } from "./api.ts";

/** An admin client with client credentials, which calls the resources with a token of its own. */
export async function newBackend(foyer, keys = {}) {
  const clientID = `backend-${randomUUID()}`;
  const definition = {
    clientID,
    secret: randomUUID(),
    admin: true,
    clientCredentials: true,
    ...keys,
  };
  await registerClient(foyer.core, OPERATOR, definition);

  async function newToken(fields = {}, headers = {}) {
    const resource = foyer.core.settings.url.base;
    const { json, text } = await foyer.postForm(
      "/oidc/token",
      { grant_type: "client_credentials", resource, scope: "write", ...fields },
      { ...basic(clientID, definition.secret), ...headers },
    );
    if (!json.access_token) {
      throw new Error(`The backend got no token: ${text}`);
    }
    return json.access_token;
  }
  const token = await newToken();
  return { clientID, definition, token, newToken, ...callerWith(foyer, token) };
}
