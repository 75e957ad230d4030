import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../../../e2e/support/files.ts";
import { packageFile } from "../package-files.ts";
import { faultOf, SECTIONS } from "./editable.ts";
import { readEnvFile, toEnvLine } from "./env-file.ts";
import { loadSettings } from "./settings.ts";
import { showSetting } from "./stored.ts";

function load(environment, saved) {
  const values = new Map(Object.entries(saved).map(([name, text]) => [name, { text, savedAt: 0 }]));
  return loadSettings(environment, folderWith(), { version: 1, values, logo: undefined });
}

test("whatever can be stored reads back from .env as it was", () => {
  const file = join(folderWith(), ".env");
  const text = fc.string({ unit: fc.constantFrom(..."a \"'#$\\=<>‘é"), minLength: 1 });
  const storable = text.filter((value) => value === value.trim() && !faultOf("FOYER_NAME", value));
  const property = fc.property(storable, (value) => {
    writeFileSync(file, `${toEnvLine("FOYER_NAME", value)}\n`);
    expect(readEnvFile(file).get("FOYER_NAME").value).toBe(value);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a stored password is not sent to the host that the environment names instead", () => {
  const saved = { SMTP_URL: "smtp://a@one.example", FOYER_SMTP_PASSWORD: "saved" };
  expect(load({}, saved).mail.smtp.login.pass).toBe("saved");
  expect(load({ SMTP_URL: "smtp://a@two.example" }, saved).mail.smtp.login.pass).toBe("");
});

test("the environment's URL is shown without its password, which it locks", () => {
  const { sources } = load({ SMTP_URL: "smtp://a:secret@one.example?auth.pass=secret" }, {});
  expect(showSetting(sources, "SMTP_URL").value).toBe("smtp://a@one.example");
  expect(showSetting(sources, "FOYER_SMTP_PASSWORD").lockedBy).toBe("SMTP_URL");
});

test("a lost half of a pair stops no start, though the environment has the other", () => {
  const environment = { FOYER_GOOGLE_CLIENT_ID: "a" };
  const { providers, warnings } = load(environment, { FOYER_GOOGLE_CLIENT_SECRET: undefined });
  expect([providers.size, warnings.length]).toEqual([0, 1]);
  expect(() => load(environment, { FOYER_NAME: "Acme" })).toThrow("set both");
});

test("a public Foyer starts without a mail server only if it is told to", () => {
  const environment = { FOYER_URL: "https://id.example", FOYER_TRUST_PROXY: "1" };
  expect(() => load(environment, {})).toThrow("FOYER_MAIL_REQUIRED=off");
  expect(load({ ...environment, FOYER_MAIL_REQUIRED: "off" }, {}).warnings).toEqual([
    expect.stringContaining("all mail waits"),
  ]);
});

test("the docs and the console's labels have every editable setting", () => {
  const read = (...path) => readFileSync(packageFile(...path), "utf8");
  const rows = read("docs", "reference/console-settings.md").match(/^\| [A-Z].*`FOYER_.*/gm);
  expect(rows.map((row) => row.match(/(?<=`)[A-Z_]+(?=`)/g))).toEqual(Object.values(SECTIONS));
  const messages = JSON.parse(read("views", "messages", "en", "console-settings.json"));
  expect(
    Object.values(SECTIONS)
      .flat()
      .filter((name) => !messages[`setting.${name}`]),
  ).toEqual([]);
});
