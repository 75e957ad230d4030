import { expect, test } from "vitest";
import { addNode, installForTest, startFoyer, useFoyer } from "../../support/foyer.ts";
import { openIdClients, REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import { signedInBrowser } from "../../support/session.ts";

const foyer = useFoyer({}, openIdClients());

test("discovery is made from FOYER_URL, whatever the request says", async () => {
  const node = await addNode(foyer, {
    FOYER_URL: "https://example.com/id",
    FOYER_TRUST_PROXY: "1",
  });
  for (const prefix of ["/id", ""]) {
    const { json, text } = await node.get(`${prefix}/.well-known/openid-configuration`, {
      "x-forwarded-host": "evil.example",
    });
    expect(json).toMatchObject({
      issuer: "https://example.com/id",
      jwks_uri: "https://example.com/id/.well-known/jwks.json",
      response_types_supported: ["code"],
      code_challenge_methods_supported: ["S256"],
    });
    expect(
      text.match(/"https?:[^"]+/g).filter((url) => !url.startsWith('"https://example.com/id')),
    ).toEqual([]);
  }
});

test("with no OpenID client there is no provider, until one is registered", async () => {
  const node = await startFoyer({}, await installForTest());
  expect((await node.get("/.well-known/openid-configuration")).status).toBe(404);
  const admin = await signedInBrowser(node, { permissions: ["*"] });
  await admin.post("/admin/clients/new", {
    clientID: "spa",
    redirectURIs: REDIRECT_URI,
    tokenMethod: "query",
    strategies: "password",
  });
  expect((await (await relyingParty(node, "spa")).signIn(admin)).claims().sub).toBe(admin.id);
});
