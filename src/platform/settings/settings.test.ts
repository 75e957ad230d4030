import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, SAVED_AS } from "../../../e2e/support/files.ts";
import { packageFile } from "../package-files.ts";
import { loadSettings } from "./settings.ts";

const load = (environment, files) => loadSettings(environment, folderWith(files));
const fromFile = (content) => load({}, { ".env": content });

test("no setting at all means local mode on SQLite, with the packaged clients", () => {
  const folder = folderWith();
  expect(loadSettings({}, folder)).toMatchObject({
    host: "127.0.0.1",
    url: { base: "http://localhost:3000", isLocal: true },
    storage: { kind: "sqlite", folder: join(folder, "data") },
    clientsFile: packageFile("clients.json"),
    warnings: [],
  });
});

test("the environment wins over .env, unless it is empty", () => {
  const settings = load({ PORT: "4001", HOST: "" }, { ".env": "PORT=4000\nHOST=::1\n" });
  expect(settings).toMatchObject({ port: 4001, host: "::1" });
});

test.each(SAVED_AS)(".env loads as %s", (_, save) => {
  const settings = fromFile(save("PORT=4000\n# Zürich\nFOYER_TOKEN_ISSUER=Zürich\n"));
  expect(settings).toMatchObject({ port: 4000, tokenIssuer: "Zürich" });
});

test.each([
  ["export FOYER_TOKEN_ISSUER = ours ", "ours"],
  ["FOYER_TOKEN_ISSUER=a#b=c # a comment", "a#b=c"],
  ['FOYER_TOKEN_ISSUER=" a # b " # a comment', " a # b "],
  ["FOYER_TOKEN_ISSUER='$HOME\\n'", "$HOME\\n"],
])("%s", (line, value) => {
  expect(fromFile(line).tokenIssuer).toBe(value);
});

test.each([
  ["PORT: 4000", ".env:2: expected NAME=value"],
  ['HOST="localhost', ".env:2: the value of HOST needs a pair of straight quotes"],
  ["HOST=“localhost”", ".env:2: the value of HOST needs a pair of straight quotes"],
  ["PORT=70000", ".env:2: PORT must be a whole number from 1 to 65535"],
  ["FOYER_URL=id.example.com", ".env:2: FOYER_URL must be an http or https URL"],
  ["FOYER_PASSWORD_MIN_LENGTH=3", ".env:2: FOYER_PASSWORD_MIN_LENGTH must be"],
  ["FOYER_ARGON2_MEMORY=1024", ".env:2: FOYER_ARGON2_MEMORY must be"],
  ["DATABASE_URL=mysql://db", ".env:2: DATABASE_URL must start with postgres://"],
  ["SMTP_URL=mail.example:587", ".env:2: SMTP_URL must look like smtp://"],
  ["FOYER_URL=https://id.example", "SMTP_URL is required"],
  ["FOYER_GOOGLE_CLIENT_ID=1", "set both FOYER_GOOGLE_CLIENT_ID and FOYER_GOOGLE_CLIENT_SECRET"],
  ["DATABASE_URL=postgres://db", "FOYER_SECRET is required with DATABASE_URL"],
])("%s is refused", (line, message) => {
  expect(() => fromFile(`\n${line}\n`)).toThrow(message);
});

test("a legacy code page is refused, not guessed", () => {
  expect(() => fromFile(Buffer.from("\nFOYER_TOKEN_ISSUER=Zürich", "latin1"))).toThrow(
    ".env:2: unknown text encoding",
  );
});

test("a misspelt name is warned of", () => {
  expect(fromFile("FOYER_SIGN_UP=closed\nport=1\nSHOP_SECRET=x").warnings).toEqual([
    expect.stringMatching(/\.env:1: FOYER_SIGN_UP is not one of/),
    expect.stringMatching(/\.env:2: port is not one of/),
  ]);
});
