import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, SAVED_AS } from "../../../../e2e/support/files.ts";
import { toPublicUrl } from "../../../platform/settings/public-url.ts";
import { clientWarnings } from "./client-warnings.ts";
import { readClientsFile } from "./clients-file.ts";

const read = (content, variables = {}) =>
  readClientsFile(join(folderWith({ "clients.json": content }), "clients.json"), variables);
const withLine = (line) => `[{\n"clientID": "shop",\n${line}\n}]`;
const variable = (name) => `\${${name}}`;

test.each(SAVED_AS)("it loads as %s", (_, save) => {
  expect(read(save(withLine('"name": "Bücher"'))).get("shop")).toMatchObject({
    name: "Bücher",
    tokenMethods: ["query"],
    tokenLifetime: 30 * 86_400,
    admin: false,
  });
});

test("a secret comes from the environment, and is kept as a hash", () => {
  const client = read(withLine(`"secret": "${variable("KEY")}"`), { KEY: "swordfish" }).get("shop");
  expect(client).toEqual(read(withLine('"secret": "swordfish"')).get("shop"));
  expect(JSON.stringify(client)).not.toContain("swordfish");
});

test.each([
  ['"name": "Shop",', '4:1: not JSON: remove the comma before "}"'],
  ["'name': 'Shop'", "3:1: not JSON: use straight double quotes"],
  ['// "admin": true', "3:1: not JSON: comments are not allowed"],
  ['"clientID": "blog"', '3:1: "clientID" is given twice'],
  ['"callbackUrl": "x"', "3:16: callbackUrl is not a known key; did you mean callbackURL?"],
  ['"tokenMethod": "x"', "3:16: tokenMethod is not a known key; did you mean config.tokenMethod?"],
  ['"callbackURL": "javascript:alert(1)"', "3:16: callbackURL must be a full http or https URL"],
  ['"config": { "tokenMethod": "header" }', "3:28: config.tokenMethod must be one of query"],
  ['"origins": ["https://shop.example/cart"]', "3:13: origins.0 must be an origin without a path"],
  ['"admin": "false"', "3:10: admin must be true or false"],
  [`"secret": "${variable("UNSET")}"`, "3:11: secret refers to UNSET, which is not set"],
  ['"name": "A" }, { "clientID": "shop"', '3:30: clientID "shop" is used twice'],
])("%s is reported with its place and cause", (line, message) => {
  expect(() => read(withLine(line))).toThrow(`clients.json:${message}`);
});

test.each([
  ["", "the file is empty"],
  ['{ "clientID": "shop" }', "must be a list"],
  ["[{}]", "clientID is missing"],
])("a file of %j is refused", (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test("a plain-http callback and a cookie that cannot arrive are warned of", () => {
  const line = '"callbackURL": "http://shop.example/", "config": { "tokenMethod": "cookie" }';
  const warnings = clientWarnings(
    read(withLine(line)).get("shop"),
    toPublicUrl("https://id.example"),
  );
  expect(warnings).toEqual([
    expect.stringContaining("not https"),
    expect.stringContaining("needs a cookieDomain"),
  ]);
});
