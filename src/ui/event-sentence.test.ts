import { expect, test } from "vitest";
import { EVENT_KINDS } from "../core/model/audit-event.ts";
import { sentenceOf } from "./event-sentence.ts";
import { placeholdersOf } from "./message-format.ts";
import { loadCatalogues } from "./messages.ts";

const catalogues = loadCatalogues({} as never);
const messages: Record<string, string> = catalogues.en;

const ada = { uuid: "aaaaaaaa-1", email: "ada@example.com" };
const bob = { uuid: "bbbbbbbb-2", email: null, username: "bob" };
const blank = { clientID: null, actorClientID: null, ipAddress: "203.0.113.5", detail: null };

const worded = (event: object): { text: string; note: string | null } =>
  sentenceOf(catalogues.translator("en"), { ...blank, ...event } as never);

test("every kind of event has a sentence, and none has a placeholder that is not filled", () => {
  expect(EVENT_KINDS.filter((kind) => !messages[`sentence.${kind}`])).toEqual([]);
  const known = ["actor", "account", "client", "detail", "hasAccount", "hasClient"];
  const faulty = Object.entries(messages).filter(
    ([key, text]) =>
      key.startsWith("sentence.") && placeholdersOf(text).some(({ name }) => !known.includes(name)),
  );
  expect(faulty).toEqual([]);
});

test.each([
  [{ actor: ada }, "ada@example.com added bob to the group {actor}"],
  [{ actorClientID: "crm" }, "The client crm added bob to the group {actor}"],
  [{ ipAddress: null }, "A command added bob to the group {actor}"],
  [{}, "bob joined the group {actor}"],
  [
    { account: { ...bob, state: "deleted" }, detail: null },
    "bbbbbbbb (deleted) joined the group (erased)",
  ],
])("says who acted: %j", (event, text) => {
  const joined = { kind: "group_joined", account: bob, detail: "{actor}" };
  expect(worded({ ...joined, ...event })).toMatchObject({ text, note: null });
});

test("a detail that the sentence lacks is its note", () => {
  expect(
    worded({ kind: "signed_in", account: bob, clientID: "shop", detail: "passkey" }),
  ).toMatchObject({
    text: "bob signed in to shop",
    note: "Method: passkey",
  });
  expect(worded({ kind: "sign_in_refused" }).text).toBe("Someone was refused a sign-in");
});
