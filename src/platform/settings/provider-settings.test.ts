import { expect, test } from "vitest";
import { folderWith, SAVED_AS } from "../../../e2e/support/files.ts";
import { newApplePem } from "../../../e2e/support/stand-ins/apple.ts";
import { openIdSettings } from "../../../e2e/support/stand-ins/openid.ts";
import { loadSettings } from "./settings.ts";

const load = (environment, files) => loadSettings(environment, folderWith(files));
const openId = (more, name = "corp") =>
  openIdSettings(name, { ISSUER: "https://sso.example", ...more });

const PEM = newApplePem();
const APPLE = { FOYER_APPLE_CLIENT_ID: "a", FOYER_APPLE_TEAM_ID: "b", FOYER_APPLE_KEY_ID: "c" };
const MICROSOFT = { FOYER_MICROSOFT_CLIENT_ID: "a", FOYER_MICROSOFT_CLIENT_SECRET: "b" };

test("each NAME is a provider, and only a misspelt setting is warned of", () => {
  const { providers, warnings } = load({
    ...openId({ SCOPES: "email, groups", DOMAINS: "Corp.example bücher.example", LABLE: "x" }),
    ...openId({ ISSUER: "http://localhost:8080/realms/a" }, "acme_2"),
  });
  expect([...providers.values()]).toMatchObject([
    { id: "acme_2", label: "Acme 2", scopes: ["openid", "email", "profile"] },
    {
      id: "corp",
      scopes: ["openid", "email", "groups"],
      domains: ["corp.example", "xn--bcher-kva.example"],
    },
  ]);
  expect(warnings).toEqual(["FOYER_OIDC_CORP_LABLE is not one of Foyer's settings"]);
});

test("a secret alone, as for the clients file, sets up no provider", () => {
  const { providers, warnings } = load({ FOYER_OIDC_WIKI_CLIENT_SECRET: "a" });
  expect([providers.size, warnings]).toEqual([0, [expect.stringContaining("is not one of")]]);
});

test.each([
  [
    { FOYER_SIGNUP_DOMAINS: "*.example.com" },
    "FOYER_SIGNUP_DOMAINS must be a comma-separated list",
  ],
  [
    { FOYER_SIGNUP_DOMAINS: "ada@example.com" },
    "FOYER_SIGNUP_DOMAINS must be a comma-separated list",
  ],
  [{ FOYER_TERMS_VERSION: "2" }, "FOYER_TERMS_URL is required"],
  [openId({ CLIENT_SECRET: "" }), "FOYER_OIDC_CORP_CLIENT_SECRET is required"],
  [{ FOYER_OIDC_CORP_LABEL: "Corp" }, "FOYER_OIDC_CORP_ISSUER is required"],
  [openId({ ISSUER: "http://sso.example" }), "FOYER_OIDC_CORP_ISSUER must be an https URL"],
  [
    openId({ ISSUER: "https://a.example/.well-known/openid-configuration" }),
    "the issuer URL alone",
  ],
  [openId({ DOMAINS: "*.example.com" }), "FOYER_OIDC_CORP_DOMAINS must be a comma-separated list"],
  [openId({ DOMAINS: "," }), "FOYER_OIDC_CORP_DOMAINS must be a comma-separated list"],
  [openId({}, "login"), "FOYER_OIDC_LOGIN_CLIENT_ID: Foyer has a route or a sign-in method"],
  [openId({}, "github"), "called github"],
  [openId({}, "totp"), "called totp"],
  [openId({}, "a.b"), "a provider's name is"],
  [{ FOYER_OIDC_corp_ISSUER: "https://sso.example" }, "a provider's name is"],
  [{ FOYER_GITHUB_CLIENT_ID: "a" }, "set both FOYER_GITHUB_CLIENT_ID and"],
  [{ FOYER_GITHUB_TOKEN_URL: "http://git.example/token" }, "FOYER_GITHUB_TOKEN_URL must be"],
  [{ FOYER_GITHUB_ISSUER: "https://git.example/login/oauth" }, "needs FOYER_GITHUB_PROFILE_URL"],
  [{ ...MICROSOFT, FOYER_MICROSOFT_TENANT: "organisations" }, "FOYER_MICROSOFT_TENANT must be"],
  [
    { ...MICROSOFT, FOYER_MICROSOFT_DOMAINS: "a.example" },
    "FOYER_MICROSOFT_DOMAINS needs your own",
  ],
  [{ ...MICROSOFT, FOYER_MICROSOFT_GROUPS_CLAIM: "roles" }, "_GROUPS_CLAIM needs your own"],
  [APPLE, "also needs FOYER_APPLE_PRIVATE_KEY or FOYER_APPLE_PRIVATE_KEY_FILE"],
  [{ ...APPLE, FOYER_APPLE_PRIVATE_KEY: PEM.slice(0, 90) }, "FOYER_APPLE_PRIVATE_KEY must hold"],
  [
    { ...APPLE, FOYER_APPLE_PRIVATE_KEY_FILE: "no.p8" },
    "FOYER_APPLE_PRIVATE_KEY_FILE: cannot read",
  ],
  [{ ...APPLE, FOYER_APPLE_PRIVATE_KEY: PEM, FOYER_APPLE_PRIVATE_KEY_FILE: "a" }, "not both"],
])("the start is stopped: %#", (environment, message) => {
  expect(() => load(environment)).toThrow(message);
});

const pemIn = ({ providers }) =>
  providers.get("apple").privateKey.export({ type: "pkcs8", format: "pem" });

test.each(["\n", "\\n", "\\r\\n", " ", ""])("Apple's key may have %j between its lines", (gap) => {
  expect(pemIn(load({ ...APPLE, FOYER_APPLE_PRIVATE_KEY: PEM.replaceAll("\n", gap) }))).toBe(PEM);
});

test.each(SAVED_AS)("Apple's key file loads as %s", (_, save) => {
  const environment = { ...APPLE, FOYER_APPLE_PRIVATE_KEY_FILE: "key.p8" };
  expect(pemIn(load(environment, { "key.p8": save(PEM) }))).toBe(PEM);
});
