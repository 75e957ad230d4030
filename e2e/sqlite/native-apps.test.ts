import { expect, test } from "vitest";
import { addNode, useFoyer } from "../support/foyer.ts";
import { relyingParty } from "../support/openid.ts";
import { signedInBrowser } from "../support/session.ts";

const REGISTERED = [
  "com.shop.app:/back",
  "shopapp://oauth/back",
  "https://shop.example/app/back",
  "http://127.0.0.1/back",
  "http://[::1]:8000/back",
  "http://localhost/back",
];
const foyer = useFoyer({}, [
  {
    clientID: "phone",
    redirectURIs: REGISTERED,
    postLogoutRedirectURIs: [
      "com.shop.app:/bye",
      "http://localhost/bye",
      "http://shop.example/bye",
    ],
  },
  { clientID: "spa", redirectURIs: ["https://shop.example/back", "http://localhost:5173/back"] },
]);

test.each([
  ...REGISTERED,
  "http://127.0.0.1:49152/back",
  "http://[::1]/back",
  "http://localhost:65535/back",
])("an app signs in through %s", async (redirectUri) => {
  const [app, browser] = [
    await relyingParty(foyer, "phone", { redirectUri }),
    await signedInBrowser(foyer),
  ];
  const { path, finish } = await app.begin();
  const { location } = await browser.get(path);
  expect(location.split("?")[0]).toBe(redirectUri);
  expect((await app.refresh(await finish(location))).claims().sub).toBe(browser.id);
});

test.each([
  "com.shop.app:/back/more",
  "com.shop.app://back",
  "com.other.app:/back",
  "https://shop.example:8443/app/back",
  "https://localhost:8443/back",
  "http://localhost:1234/other",
  "http://localhost:1234/back?more",
  "http://localhost:99999/back",
  "http://localhost.evil.example/back",
  "http://localhost:1234@evil.example/back",
  "http://127.0.0.2:1234/back",
])("%s gets no answer", async (redirectUri) => {
  const { path } = await (await relyingParty(foyer, "phone", { redirectUri })).begin();
  expect(await foyer.get(path)).toMatchObject({ status: 400, location: null });
});

test("a code is for the port that asked, and a logout leads back to the app", async () => {
  const redirectUri = "http://localhost:5001/back";
  const [app, browser] = [
    await relyingParty(foyer, "phone", { redirectUri }),
    await signedInBrowser(foyer),
  ];
  const { path, finish } = await app.begin();
  const { location } = await browser.get(path);
  await expect(finish(location.replace("5001", "5002"))).rejects.toMatchObject({
    error: "invalid_grant",
  });

  for (const uri of ["com.shop.app:/bye", "http://localhost:5001/bye"]) {
    const logout = `/oidc/logout?client_id=phone&post_logout_redirect_uri=${uri}`;
    expect(
      (await foyer.get(logout, { "sec-fetch-mode": "navigate", "upgrade-insecure-requests": "1" }))
        .location,
    ).toBe(uri);
  }
});

test("an app's own scheme does not let a sandboxed page call as the app", async () => {
  const fields = { grant_type: "refresh_token", refresh_token: "none", client_id: "phone" };
  const errorFrom = async (origin) =>
    (await foyer.postForm("/oidc/token", fields, { origin })).json.error;
  expect(await errorFrom("null")).toBe("invalid_request");
  expect(await errorFrom("http://localhost:4200")).toBe("invalid_grant");
});

test("under FOYER_STRICT, what any program could pose as takes a sign-in of its own", async () => {
  const strict = await addNode(foyer, { FOYER_STRICT: "on" });
  const browser = await signedInBrowser(strict);
  const errorAt = async (clientID, redirectUri) => {
    const { path } = await (await relyingParty(strict, clientID, { redirectUri })).begin({
      prompt: "none",
    });
    return (await browser.get(path)).sent.error;
  };
  expect(await errorAt("phone", "com.shop.app:/back")).toBe("interaction_required");
  expect(await errorAt("spa", "http://localhost:6000/back")).toBe("interaction_required");
  expect(await errorAt("spa", "http://localhost:5173/back")).toBeUndefined();
  expect(await errorAt("phone", "https://shop.example/app/back")).toBeUndefined();
});
