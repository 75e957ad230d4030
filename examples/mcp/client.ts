// Does what an editor or an assistant does: it registers itself, gets your consent and calls a tool.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import {
  type OAuthClientProvider,
  UnauthorizedError,
} from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type {
  OAuthClientInformationMixed,
  OAuthTokens,
} from "@modelcontextprotocol/sdk/shared/auth.js";

const serverUrl = new URL("http://localhost:4004/mcp");
const redirectUrl = "http://localhost:4005/callback";
const state = randomUUID();

// A real client stores these, so that it registers and asks only once.
const saved: { client?: OAuthClientInformationMixed; tokens?: OAuthTokens; verifier?: string } = {};

const authProvider: OAuthClientProvider = {
  redirectUrl,
  clientMetadata: {
    client_name: "Example agent",
    redirect_uris: [redirectUrl],
    grant_types: ["authorization_code", "refresh_token"],
    token_endpoint_auth_method: "none",
  },
  state: () => state,
  clientInformation: () => saved.client,
  saveClientInformation: (client) => void Object.assign(saved, { client }),
  tokens: () => saved.tokens,
  saveTokens: (tokens) => void Object.assign(saved, { tokens }),
  codeVerifier: () => saved.verifier ?? "",
  saveCodeVerifier: (verifier) => void Object.assign(saved, { verifier }),
  redirectToAuthorization: (url) => console.log(`Open this URL in your browser:\n\n${url}\n`),
};

/** Resolves with the query that Foyer sends the browser back with. */
async function receiveCallback(): Promise<URLSearchParams> {
  const listener = createServer().listen(4005, "localhost");
  for (;;) {
    const [request, response] = await once(listener, "request");
    const query = new URL(request.url, redirectUrl).searchParams;
    if (query.get("state") === state) {
      response.end("You can close this tab and return to the terminal.", () => {
        listener.close().closeAllConnections();
      });
      return query;
    }
    response.writeHead(400).end("This client did not start that sign-in.");
  }
}

const client = new Client({ name: "example-agent", version: "1.0.0" });
const transport = new StreamableHTTPClientTransport(serverUrl, { authProvider });
try {
  await client.connect(transport);
} catch (error) {
  if (!(error instanceof UnauthorizedError)) {
    throw error;
  }
  const query = await receiveCallback();
  const code = query.get("code");
  if (!code) {
    throw new Error(`Foyer refused: ${query.get("error")}`);
  }
  await transport.finishAuth(code);
  await client.connect(new StreamableHTTPClientTransport(serverUrl, { authProvider }));
}

const { content } = await client.callTool({ name: "whoami" });
console.log("whoami:", JSON.stringify(content));
await client.close();
