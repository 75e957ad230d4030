import { parse } from "csv-parse/sync";
import { beforeAll, expect, test } from "vitest";
import { createVerifiedAccount } from "../../../src/core/features/administration/create-verified-account.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { DAY } from "../../../src/platform/clock.ts";
import { bulkInsert } from "../../../src/platform/database/bulk-insert.ts";
import { newAdmin } from "../../support/admin.ts";
import { PASSWORD } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { errorAt, find, signedInBrowser } from "../../support/session.ts";

const foyer = useFoyer();
const FIRST_DAY = Date.UTC(2020, 1, 1);
const FORMULA = '=HYPERLINK("x");=1 <i>';
let ada;
let api;

beforeAll(async () => {
  api = await newAdmin(foyer);
  ada = await signedInBrowser(foyer, { email: "ada@example.com", permissions: ["*"] });
  const bob = {
    email: "bob@example.com",
    name: "Robert Babbage",
    password: PASSWORD,
    permissions: [],
  };
  const { account } = await createVerifiedAccount(foyer.core, OPERATOR, bob);
  await ada.post(`/admin/accounts/${account.uuid}/block`);
  // Three days of 400 events, at their first and last millisecond.
  const rows = Array.from({ length: 1200 }, (_, index) => ({
    kind: "group_created",
    at: FIRST_DAY + (index % 3) * DAY + (index % 2) * (DAY - 1),
    detail: FORMULA,
  }));
  await foyer.db.transaction((trx) => bulkInsert(trx, "audit_events", rows));
});

const events = async (query) => (await api.get(`/audit?${query}`)).json._embedded["ec:event"];
const sentences = async (query) => (await events(query)).map(({ sentence }) => sentence);

test("part of an address or a name finds what an account did, and what was done to it", async () => {
  const blocked = "ada@example.com blocked bob@example.com";
  expect(await sentences("account=Ada")).toEqual([
    blocked,
    "ada@example.com signed in",
    "A command created the account ada@example.com",
  ]);
  for (const part of ["babbage", "bob@exam", "obert"]) {
    expect(await sentences(`account=${part}&kind=account_blocked`), part).toEqual([blocked]);
  }
  expect([await events("account=nobody"), await events("account=%25")]).toEqual([[], []]);
  await createVerifiedAccount(foyer.core, OPERATOR, {
    email: "eve@example.com",
    name: ada.id,
    permissions: [],
  });
  expect(await events(`account=${ada.id}`)).toHaveLength(3);

  const rows = find(await ada.get("/admin/audit?account=robert"), /<tbody>(.*)<\/tbody>/s);
  expect(rows.replace(/<[^>]+>/g, "")).toContain(blocked);
});

test("a range has both its days whole, and a wrong one is told at its field", async () => {
  const total = async (query) => (await api.get(`/audit?${query}`)).json.total;
  expect(await total("from=2020-02-02&to=2020-02-02")).toBe(400);
  expect(await total("to=2020-02-02")).toBe(800);
  expect(await total("from=2020-02-03T12:00:00Z&to=2020-12-31")).toBe(200);
  expect((await events("sort=created&size=1"))[0].created).toBe("2020-02-01T00:00:00.000Z");

  const backwards = "from=2020-02-02&to=2020-02-01";
  expect(errorAt(await ada.get(`/admin/audit?${backwards}`), "to")).toMatch(/before the first/);
  const wrong = await ada.get("/admin/audit/export?from=2020-02-30");
  expect([wrong.status, errorAt(wrong, "from")]).toEqual([400, "Give the date as YYYY-MM-DD."]);
  expect(wrong.text).toContain('value="2020-02-30"');
  for (const query of [`?${backwards}`, "?kind=none", "/export?format=xml"]) {
    expect((await api.get(`/audit${query}`)).status, query).toBe(400);
  }
});

test("an export has every event of its filter once, is safe in a spreadsheet, and is logged", async () => {
  const lines = (await api.get("/audit/export?to=2020-12-31")).text.trimEnd().split("\n");
  const exported = lines.map((line) => JSON.parse(line));
  expect([lines.length, new Set(exported.map(({ eventID }) => eventID)).size]).toEqual([
    1200, 1200,
  ]);
  expect(exported[0]).toEqual((await events("to=2020-12-31"))[0]);

  const page = await ada.get("/admin/audit?to=2020-02-01");
  expect(page.text).not.toContain("<i>");
  const file = await ada.get(find(page, /href="([^"]+format=csv)"/));
  expect(file.headers.get("content-disposition")).toMatch(
    /^attachment; filename="audit-log-.*\.csv"/,
  );
  const rows = parse(file.text, { columns: true, bom: true });
  expect([rows.length, rows[0].detail]).toEqual([400, `'=HYPERLINK("x");'=1 <i>`]);

  expect(await sentences("kind=audit_exported")).toEqual(
    [ada, api].map(({ email }) => `${email} exported the audit log`),
  );
});
