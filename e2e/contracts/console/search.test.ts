import { randomUUID } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { up } from "../../../migrations/023-search-spellings.ts";
import { searchAccounts } from "../../../src/core/features/administration/search-accounts.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { insertAccount } from "../../../src/core/services/accounts/store.ts";
import { newAdmin } from "../../support/admin.ts";
import { newEmail } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";

const foyer = useFoyer();

/** Each name, and what finds it beside the name itself. */
const SEARCHES = {
  "Søren Ærø": ["soren", "soeren", "SØR", "aero"],
  "Anna Weiß": ["weiss", "WEIẞ"],
  "Jörg Müller": ["muller", "mueller", "Mu\u0308ller"],
  "Łukasz Œuvray": ["lukasz", "oeuvray"],
  "Đặng Thị": ["dang thi"],
  "Þórður Guðnason": ["thordur gudnason"],
  "Işıl İnce": ["isil ince", "IŞIL"],
  "Seán O'Brien": ["obrien", "o’brien", "brien"],
  "Οδυσσέας Παππάς": ["οδυσσεασ", "ΟΔΥΣ", "ΠΑΠΠΑΣ"],
  "Пётр Соловьёв": ["петр соловьев"],
  "مُحَمَّد أَحْمَد": ["محمد احمد", "محـمد"],
  "אַבְרָהָם כֹּהֵן": ["אברהם כהן"],
  "Ｋｅｎｊｉ ﾔﾏｶﾞﾀ": ["kenji", "ヤマガタ", "やまがた"],
  山田太郎: ["山田", "太郎", "山田 太郎"],
  "佐藤　花子": ["佐藤花子", "花子"],
  王小明Leo: ["小明", "leo"],
  김민준: ["김", "민준", "민준".normalize("NFD")],
};

const namesFor = async (text) =>
  (await searchAccounts(foyer.core, OPERATOR, { text }, 50)).accounts.map(({ name }) => name);

const termsInDatabase = () => foyer.db("search_terms").orderBy(["account_id", "term"]);

beforeAll(() =>
  foyer.db.transaction(async (trx) => {
    for (const name of Object.keys(SEARCHES)) {
      await insertAccount(trx, { name, state: "active", language: "en", permissions: [] }, 0);
    }
  }),
);

test.each(Object.entries(SEARCHES))("%s is found, and nobody else", async (name, searches) => {
  for (const text of [name, ...searches]) {
    expect(await namesFor(text), text).toEqual([name]);
  }
});

test("the middle of a word finds nothing in a script that has spaces", async () => {
  expect(await namesFor("ukasz")).toEqual([]);
  expect(await namesFor("山郎")).toEqual([]);
});

test("the migration gives older accounts the terms that new ones get, and leaves plain ones alone", async () => {
  const wanted = await termsInDatabase();
  await foyer.db("search_terms").update({ term: foyer.db.raw("'old' || term") });
  const plain = { uuid: randomUUID(), name: "Ada", state: "active", language: "en" };
  const [{ id }] = await foyer
    .db("accounts")
    .insert({ ...plain, permissions: "[]", created_at: 0 }, ["id"]);
  await foyer.db("search_terms").insert({ term: "untouched", account_id: id });

  await foyer.db.transaction(up);
  expect(await termsInDatabase()).toEqual([...wanted, { term: "untouched", account_id: id }]);
});

test("the admin API searches too, and a spelling is found from either side", async () => {
  const admin = await newAdmin(foyer);
  for (const name of ["Hans Kruegel", "Pat OToole", "Sørine Straß"]) {
    await admin.post("/account", { email: newEmail(), name });
  }
  const namesAt = async (search) => {
    const { json } = await admin.get(`/account?${new URLSearchParams({ search })}`);
    return [json._embedded?.["ec:account"] ?? []].flat().map(({ name }) => name);
  };
  expect(await namesAt("krügel")).toEqual(["Hans Kruegel"]);
  expect(await namesAt("o'toole")).toEqual(["Pat OToole"]);
  expect(await namesAt("sorine strass")).toEqual(["Sørine Straß"]);
  expect(await namesAt("nobody at all")).toEqual([]);
});
