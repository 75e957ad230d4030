import { beforeAll, expect, test, vi } from "vitest";
import { exportText } from "../../../src/cli/export-text.ts";
import { makeClone } from "../../../src/core/features/installation/clone.ts";
import { exportAccounts } from "../../../src/core/features/transfer/export-accounts.ts";
import { newAdmin } from "../../support/admin.ts";
import { claimsOf, newEmail, PASSWORD } from "../../support/api.ts";
import { edit } from "../../support/apis.ts";
import { ATTRIBUTES, defineAttributes, storedValues } from "../../support/attributes.ts";
import { startFoyer, useFoyer } from "../../support/foyer.ts";
import { importHere } from "../../support/import-here.ts";
import { ndjson } from "../../support/imports.ts";
import { signedInBrowser } from "../../support/session.ts";
import { sendForm, valuesOn } from "../../support/tasks.ts";
import { startWebhookReceiver } from "../../support/webhook-receiver.ts";

const foyer = useFoyer();
const VALUES = { team: '=1;+"2"', news: false, born: "1960-01-02", seat_count: -0.5, plan: "Gold" };

beforeAll(() => defineAttributes(foyer));

async function all(items) {
  const list = [];
  for await (const item of items) {
    list.push(item);
  }
  return list;
}

const exportOf = async ({ core }, format) =>
  (await all(exportText(exportAccounts(core), format, core.attributes))).join("");

async function personWith(attributes) {
  const person = await signedInBrowser(foyer);
  await edit(foyer, person, { attributes });
  return person;
}

test("values come back from NDJSON and CSV, and a missing attribute is made for administrators", async () => {
  const { email } = await personWith(VALUES);
  const [lines, table] = [await exportOf(foyer, "ndjson"), await exportOf(foyer, "csv")];
  expect(table).not.toMatch(/[,;]"?[=+]/);
  const other = await startFoyer();

  const dry = await importHere(other, lines, { isDryRun: true });
  expect([dry.results[0].notes.length, await other.db("attributes")]).toEqual([5, []]);
  await importHere(other, lines);
  expect(await storedValues(other, email)).toEqual(VALUES);
  expect(await other.db("attributes").where({ name: "news" })).toMatchObject([
    { type: "boolean", editable_by: "administrators" },
  ]);

  const copy = newEmail();
  await importHere(foyer, table.replace(email, copy).replace(/^[\da-f-]{36}/m, ""));
  expect(await storedValues(foyer, copy)).toEqual(VALUES);
});

test("a spreadsheet's columns go by name or label, and a row that does not fit is refused", async () => {
  const [ada, bob] = [newEmail(), newEmail()];
  const { remarks, results } = await importHere(
    foyer,
    `Email;Newsletter;Date of birth;Seat count;PLAN;Shoe\n${ada};ja;25.03.1961;3;;41\n${bob};;;;Tin;\n`,
  );
  expect(remarks).toEqual(["These columns are not read: Shoe"]);
  expect(results[1]).toMatchObject({
    place: "line 3",
    cause: 'its plan is "Tin", and must be one of Free, Gold',
  });
  expect(await storedValues(foyer, ada)).toEqual({ news: true, born: "1961-03-25", seat_count: 3 });

  const line = { foyer: 1, state: "active", created: "2020-01-01T00:00:00Z", email: bob };
  const own = await importHere(foyer, ndjson({ ...line, attributes: { sub: "another" } }));
  expect(own.results[0].cause).toBe("its attributes.sub is not defined");
});

test("a date keeps its century and its file's order, and a choice may have any case", async () => {
  const people = ["03/04/1961", "25/03/1961", "0001-01-01", "25/03/61", "25-Mar-61"].map(
    (born) => ({
      email: newEmail(),
      born,
    }),
  );
  const rows = people.map(({ email, born }) => `${email},${born},GOLD,,\n`).join("");
  const { remarks, results } = await importHere(foyer, `email,born,plan,news,Newsletter\n${rows}`);
  expect(remarks).toEqual(["These columns mean the same, so only one is read: news, Newsletter"]);
  expect(await Promise.all(people.map(({ email }) => storedValues(foyer, email)))).toEqual([
    ...["1961-04-03", "1961-03-25", "0001-01-01"].map((born) => ({ born, plan: "Gold" })),
    {},
    {},
  ]);
  expect(results.at(-1).cause).toMatch(/does not name its century/);
});

test.each(["NULL", "\\N", "＝1"])("the text %s comes back from CSV", async (team) => {
  const [{ email }, copy] = [await personWith({ team }), newEmail()];
  const [header, ...rows] = (await exportOf(foyer, "csv")).split("\n");
  const row = rows.find((one) => one.includes(email)).replace(email, copy);
  await importHere(foyer, `${header}\n${row.replace(/^[\da-f-]{36}/, "")}\n`);
  expect(await storedValues(foyer, copy)).toEqual({ team });
});

test("a date is typed as text, as a browser would send an impossible one as none", async () => {
  const person = await personWith({ born: "1961-03-25" });
  const form = await person.get("/account/profile/details");
  const [tag, name] = /<input[^>]*name="([^"]*born)"[^>]*>/.exec(form.text);
  expect(tag).toContain('type="text"');
  const refused = await sendForm(person, form, { [name]: "1961-02-31" });
  expect([refused.status, valuesOn(refused)[name]]).toEqual([400, "1961-02-31"]);
  expect(await storedValues(foyer, person.email)).toEqual({ born: "1961-03-25" });
});

test("webhooks have them from the account's first event, and a person's download too", async () => {
  const receiver = await startWebhookReceiver();
  await (await newAdmin(foyer)).post("/webhook", { url: receiver.url });
  const person = { email: newEmail(), password: PASSWORD, attributes: { team: "Ops" } };
  const { token } = (await foyer.postJson("/auth/signup?clientID=rest", person)).json;
  for (const attributes of [{ team: "Ops" }, { plan: "Free" }]) {
    await edit(foyer, { id: claimsOf(token).sub }, { attributes });
  }
  await vi.waitFor(() => expect(receiver.posts).toHaveLength(2), { timeout: 10_000 });
  expect(
    Object.fromEntries(receiver.posts.map(({ type, data }) => [type, data.attributes])),
  ).toEqual({
    "account.created": { team: "Ops" },
    "account.changed": { team: "Ops", plan: "Free" },
  });

  const owner = await personWith({ plan: "Gold" });
  expect((await owner.follow(owner.post("/account/download"))).text).toMatch(
    /"attributes": {\s+"plan": "Gold"/,
  );
});

test("a merge keeps the values of the account that stays, and fills its gaps", async () => {
  const [from, into] = [
    await personWith({ team: "Ops", plan: "Gold" }),
    await personWith({ team: "Sales" }),
  ];
  const [first, second] = await foyer
    .db("accounts")
    .whereIn("uuid", [from.id, into.id])
    .orderBy("id");
  const { merge } = foyer.core.tables.find(({ name }) => name === "attribute_values");
  const { notes, apply } = await merge(foyer.core, foyer.db, { from: first, into: second });
  expect(notes.map(({ fate, text }) => [fate, text])).toEqual([
    ["moves", "The attribute plan: Gold"],
    ["dropped", "The attribute team: Ops, as Sales is kept"],
  ]);
  await foyer.db.transaction(apply);
  expect(await storedValues(foyer, into.email)).toEqual({ team: "Sales", plan: "Gold" });
});

test("a scrubbed clone keeps the definitions and no value", async () => {
  await personWith(VALUES);
  await makeClone(foyer.core, { scrub: true });
  expect(await foyer.db("attributes")).toHaveLength(ATTRIBUTES.length);
  expect(await foyer.db("attribute_values")).toEqual([]);
});
