import { Command } from "commander";
import { expect, test } from "vitest";
import { parseDefinition } from "../core/services/clients/parse-definition.ts";
import { clientOptions, explainMistake, optionAt, toWrittenClient } from "./client-options.ts";

function toWritten(words) {
  const command = new Command().exitOverride();
  for (const option of Object.values(clientOptions())) {
    command.addOption(option);
  }
  return { ...toWrittenClient(command.parse(words, { from: "user" }).opts()), clientID: "app" };
}

const parse = (line) => parseDefinition(toWritten(line.split(" ")), { isStrict: false });

function accept(words) {
  const written = toWritten(words);
  const parsed = parseDefinition(written, { isStrict: false });
  if (!parsed.ok) {
    throw new Error(explainMistake(written, parsed.mistakes[0]));
  }
  return parsed.definition;
}

test("options become the keys of a client", () => {
  const { definition } = parse(
    "--post-logout-redirect-uri https://a.example --post-logout-redirect-uri https://b.example " +
      "--device-flow --require-pkce --token-lifetime 60 --token-method cookie " +
      "--disable-strategy google --allowed-scope email --no-manage-account",
  );
  expect(definition).toEqual({
    clientID: "app",
    postLogoutRedirectURIs: ["https://a.example", "https://b.example"],
    deviceFlow: true,
    requirePKCE: true,
    tokenLifetime: 60,
    allowedScopes: ["email"],
    manageAccount: false,
    config: { tokenMethod: ["cookie"], disableStrategies: ["google"] },
  });
});

test.each([
  "--token-lifetime soon",
  "--token-method post",
  "--disable-strategy gogle",
  "--post-logout-redirect-uri /bye",
])("a mistake in %s names its option", (line) => {
  expect(optionAt(parse(line).path)).toBe(line.split(" ")[0]);
});

test("scopes and resources are given one to an option", () => {
  const words = [
    ["--resource", "urn:x:api", "--scope", "read=See 1+1=2", "--scope", "a=b = Odd"],
    ["--scope-permission", "read=staff", "--use-resource", "urn:x:all"],
    ["--use-resource", "urn:x:some a b", "--use-resource", 'urn:x:none ""'],
  ];
  expect(accept(words.flat())).toMatchObject({
    scopes: { read: { label: "See 1+1=2", permission: "staff" }, "a=b": { label: "Odd" } },
    resources: { "urn:x:all": true, "urn:x:some": ["a", "b"], "urn:x:none": [] },
  });
});

test.each([
  [["--scope", "read"], '--scope "read" must be like "orders:read = See your orders"'],
  [["--scope", "name=Name"], "--scope applies only to an API"],
  [["--scope", "email=Mail"], '--scope "email" is a scope of OpenID Connect'],
  [["--scope-permission", "read=staff"], '--scope-permission "read" is not among'],
  [["--use-resource", "orders"], '--use-resource "orders" must be a full URI'],
  [["--use-resource", "urn:x:y a", "--use-resource", "urn:x:y b"], '"urn:x:y" is given twice'],
  [["--claim", "name", "--claim", "sub"], '--claim "sub" must be one of'],
  [["--third-party", "--admin"], "--admin cannot be combined with thirdParty"],
  [["--jwks", "absent.json"], "absent.json"],
])("%j is refused with its option and value", (words, message) => {
  expect(() => accept(words)).toThrow(message);
});
