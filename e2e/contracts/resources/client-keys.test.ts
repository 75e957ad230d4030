import { expect, test } from "vitest";
import { insertClient } from "../../../src/core/services/clients/store.ts";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { bearer, tally, times } from "../../support/api.ts";
import { clientsWithEveryKey, ORDERS } from "../../support/every-key.ts";
import { parallelNodes, useFoyer } from "../../support/foyer.ts";

const foyer = useFoyer({}, [{ clientID: "filed", resource: ORDERS, scopes: { read: "Read" } }]);

const refusalOf = ({ status, json }) => `${status} ${json.detail}`;

test("every key comes back as it was sent, and what is read can be put", async () => {
  const admin = await newAdmin(foyer);
  for (const { secret, ...written } of clientsWithEveryKey("-api")) {
    const path = `/client?clientID=${written.clientID}`;
    expect((await admin.post("/client", { ...written, secret })).status).toBe(201);
    const { json } = await admin.get(path);
    expect(json).toMatchObject(written);
    expect((await admin.put(path, json)).json).toEqual(json);
  }
  const changes = await foyer.db("audit_events").where({ kind: "client_changed" }).pluck("detail");
  expect(changes.map(Boolean)).toEqual(Array(5).fill(false));
});

test("a resource that is taken, or Foyer's own, is refused with its place and cause", async () => {
  const admin = await newAdmin(foyer);
  await admin.post("/client", { clientID: "first", resource: "https://first.example" });
  await admin.post("/client", { clientID: "second" });
  for (const [resource, cause] of [
    ["https://FIRST.example/", "is the resource of the client first already"],
    [ORDERS, "is the resource of the client filed already"],
    [foyer.url, "is FOYER_URL"],
  ]) {
    const expected = expect.stringContaining(`400 resource "${resource}" ${cause}`);
    const made = await admin.post("/client", { clientID: "third", resource });
    const changed = await admin.put("/client?clientID=second", { resource });
    expect([made, changed].map(refusalOf)).toEqual([expected, expected]);
  }
});

test("of clients that race for one resource, one gets it", async () => {
  const admin = await newAdmin(foyer);
  const callers = (await parallelNodes(foyer)).map((node) => callerWith(node, admin.token));
  const resource = "https://raced.example";
  await times(3, (index) => admin.post("/client", { clientID: `racer-${index}` }));
  const answers = await times(6, (index) =>
    index < 3
      ? callers[index % 2].put(`/client?clientID=racer-${index}`, { resource })
      : callers[index % 2].post("/client", { clientID: `racer-${index}`, resource }),
  );
  const verdicts = answers.map(
    ({ status, json }) => status < 300 || (/already/.test(json.detail) && status),
  );
  expect(tally(verdicts)).toEqual({ true: 1, 400: 5 });
});

test("an unknown scope is refused, unless the API has dropped it since", async () => {
  const admin = await newAdmin(foyer);
  const resource = "urn:example:stock";
  await admin.post("/client", { clientID: "stock", resource, scopes: { old: "Old" } });
  const listing = (...scopes) => ({ clientID: "user", resources: { [resource]: scopes } });
  expect(refusalOf(await admin.post("/client", listing("odd")))).toBe(
    `400 resources.${resource}.0 "odd" is not a scope of ${resource}; use old`,
  );
  await admin.post("/client", listing("old"));

  expect((await admin.put("/client?clientID=stock", { resource })).status).toBe(200);
  expect((await admin.put("/client?clientID=user", listing("old"))).status).toBe(200);
  expect((await admin.put("/client?clientID=user", listing("old", "odd"))).status).toBe(400);
});

test("an API that the file has since displaced can still be changed", async () => {
  const displaced = { clientID: "displaced", resource: ORDERS };
  await insertClient(foyer.db, displaced, foyer.clock.now());
  const admin = await newAdmin(foyer);
  const renamed = await admin.put("/client?clientID=displaced", { ...displaced, name: "Old" });
  expect(renamed.json.name).toBe("Old");
  await admin.delete("/client?clientID=displaced");
});

test("a key that is nested without end is refused, and is no fault", async () => {
  const deep = `${"[".repeat(20_000)}${"]".repeat(20_000)}`;
  const body = `{"clientID":"deep","jwks":{"keys":[{"kty":"EC","more":${deep}}]}}`;
  const { token } = await newAdmin(foyer);
  expect((await foyer.post("/client", "application/json", body, bearer(token))).status).toBe(400);
});
