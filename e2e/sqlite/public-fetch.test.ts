import { once } from "node:events";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { createPublicFetch } from "../../src/platform/public-fetch.ts";
import { PUBLIC_ADDRESS, startPublicSite } from "../support/public-site.ts";

let site;
let fetchPublic;

beforeAll(async () => {
  site = await startPublicSite();
  site.pages.set("/doc?v=1", { fine: "ü" });
  fetchPublic = createPublicFetch(site.network);
});
afterAll(() => site.stop());
beforeEach(() => {
  site.asked.length = 0;
  site.connections.length = 0;
  site.names.clear();
});

const DOCUMENT = "https://agent.example/doc?v=1";
const refused = (cause) => ({ ok: false, cause: expect.stringContaining(cause) });

test("it connects to the addresses that it has checked", async () => {
  site.names.set("agent.example", [PUBLIC_ADDRESS, "2606:2800:21f:cb07::1"]);
  expect(await fetchPublic(DOCUMENT)).toMatchObject({ ok: true, text: '{"fine":"ü"}' });
  expect(site.connections).toEqual([[PUBLIC_ADDRESS, "2606:2800:21f:cb07::1"]]);
});

const NOT_PUBLIC = `127.0.0.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.10.10 100.64.0.1 192.0.0.8
  198.18.0.1 192.0.2.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 fe80::1 fec0::1 fd00::1 ff02::1
  ::ffff:127.0.0.1 ::ffff:a00:1 ::7f00:1 64:ff9b::a00:1 64:ff9b:1::1 2002:a00:1::1 2001::1 2001:db8::1`;

test.each(NOT_PUBLIC.split(/\s+/))("%s is refused, by name and as it is", async (address) => {
  site.names.set("agent.example", [PUBLIC_ADDRESS, address]);
  const host = address.includes(":") ? `[${address}]` : address;
  expect(await fetchPublic(DOCUMENT)).toEqual(refused("not at a public address"));
  expect(await fetchPublic(`https://${host}/doc`)).toEqual(refused("not at a public address"));
  expect(site.connections).toEqual([]);
});

test.each([
  ["https://2130706433/doc", "public address"],
  ["https://0x7f.1/doc", "public address"],
  ["http://agent.example/doc", "https"],
  ["file:///doc", "https"],
  ["https://user:password@agent.example/doc", "password"],
])("%s is not asked for", async (url, cause) => {
  expect(await fetchPublic(url)).toEqual(refused(cause));
  expect(site.connections).toEqual([]);
});

test("an unknown name gets the answer that an internal one gets", async () => {
  site.names.set("agent.example", []);
  expect(await fetchPublic(DOCUMENT)).toEqual(refused("not at a public address"));
});

test("a certificate for another name is refused", async () => {
  expect(await fetchPublic("https://other.example/doc?v=1")).toEqual(refused("over https"));
  expect(site.asked).toEqual([]);
});

test("a redirect is not followed", async () => {
  site.pages.set("/moved", (response) => response.writeHead(302, { location: DOCUMENT }).end());
  expect(await fetchPublic("https://agent.example/moved")).toEqual(refused("302"));
  expect(site.asked).toEqual(["/moved"]);
});

test("64 KB are taken, and a body that goes on is cut off", async () => {
  let closed;
  site.pages.set("/full", (response) => response.end("x".repeat(65_536)));
  site.pages.set("/more", (response) => {
    closed = once(response, "close");
    response.write("x".repeat(65_537));
  });
  expect((await fetchPublic("https://agent.example/full")).text).toHaveLength(65_536);
  expect(await fetchPublic("https://agent.example/more")).toEqual(refused("64 KB"));
  await closed;
});

test("a body that breaks off is no document", async () => {
  site.pages.set("/half", (response) => {
    response.writeHead(200, { "content-length": 100 }).write("{}", () => response.destroy());
  });
  expect(await fetchPublic("https://agent.example/half")).toEqual(refused("could not be fetched"));
});

test("the time limit covers the name, the answer and the body", async () => {
  site.pages.set("/silent", () => undefined);
  site.pages.set("/slow", (response) => response.write("{"));
  const hasty = createPublicFetch(site.network, 300);
  const nameless = createPublicFetch(
    { ...site.network, resolve: () => new Promise(() => {}) },
    300,
  );
  const answers = await Promise.all([
    hasty("https://agent.example/silent"),
    hasty("https://agent.example/slow"),
    nameless(DOCUMENT),
  ]);
  expect(answers).toEqual(Array(3).fill(refused("within 0.3 s")));
});
