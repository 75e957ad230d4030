// An MCP server that admits only clients with an access token from Foyer.
import { InvalidTokenError } from "@modelcontextprotocol/sdk/server/auth/errors.js";
import { requireBearerAuth } from "@modelcontextprotocol/sdk/server/auth/middleware/bearerAuth.js";
import type { AuthInfo } from "@modelcontextprotocol/sdk/server/auth/types.js";
import { createMcpExpressApp } from "@modelcontextprotocol/sdk/server/express.js";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { createRemoteJWKSet, errors, jwtVerify } from "jose";

const issuer = "http://localhost:3000";
const resource = "http://localhost:4004/mcp";
const app = createMcpExpressApp({ host: "localhost" });

// RFC 9728: this document tells a client where to get a token, and which scopes to ask for.
const metadata = new URL("/.well-known/oauth-protected-resource/mcp", resource);
app.get(metadata.pathname, (_request, response) => {
  response.json({ resource, authorization_servers: [issuer], scopes_supported: ["notes:read"] });
});

const keys = createRemoteJWKSet(new URL(`${issuer}/.well-known/jwks.json`));

async function verifyAccessToken(token: string): Promise<AuthInfo> {
  const expected = { issuer, audience: resource, typ: "at+jwt", algorithms: ["RS256"] };
  const { payload } = await jwtVerify<{ client_id: string; scope?: string }>(
    token,
    keys,
    expected,
  ).catch((error: unknown) => {
    throw error instanceof errors.JOSEError ? new InvalidTokenError("Invalid token") : error;
  });
  // Such a token is valid only with a DPoP proof, which this server does not check.
  if (payload.cnf) {
    throw new InvalidTokenError("The token is bound to a key");
  }
  const { client_id, scope = "", exp, sub } = payload;
  return { token, clientId: client_id, scopes: scope.split(" "), expiresAt: exp, extra: { sub } };
}

const guard = requireBearerAuth({
  verifier: { verifyAccessToken },
  requiredScopes: ["notes:read"],
  resourceMetadataUrl: metadata.href,
});

app.post("/mcp", guard, async (request, response) => {
  const server = new McpServer({ name: "notes", version: "1.0.0" });
  server.registerTool("whoami", { description: "Returns your account's ID" }, ({ authInfo }) => ({
    content: [{ type: "text", text: String(authInfo?.extra?.sub) }],
  }));
  const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined });
  response.on("close", () => server.close());
  await server.connect(transport);
  await transport.handleRequest(request, response, request.body);
});

// The server keeps no sessions, so there is no stream to GET and nothing to DELETE.
app.all("/mcp", (_request, response) => response.sendStatus(405));

app.listen(4004, "localhost").on("listening", () => console.log(`Listening at ${resource}`));
