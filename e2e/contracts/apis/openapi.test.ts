import { Validator } from "@seriousme/openapi-schema-validator";
import { expect, test } from "vitest";
import { conformanceCheck } from "../../support/conformance.ts";
import { useFoyer } from "../../support/foyer.ts";

// Every answer in every contract test is checked against the document; see support/foyer.ts.

const foyer = useFoyer();
const readDocument = async () => (await foyer.get("/openapi.json")).json;

test("the document is valid OpenAPI 3.1, for five protocols", async () => {
  const document = await readDocument();
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  expect(document).toMatchObject({ openapi: "3.1.0", servers: [{ url: foyer.url }] });
  expect(document.tags).toHaveLength(5);
});

test("every operation in it is served", async () => {
  for (const [path, operations] of Object.entries((await readDocument()).paths)) {
    for (const method of Object.keys(operations)) {
      const init = { method: method.toUpperCase(), headers: { accept: "application/json" } };
      const { status, json } = await foyer.request(path, init);
      expect([status, json?.code], `${method} ${path}`).not.toContain(405);
      expect(json?.code, `${method} ${path}`).not.toBe(1100);
    }
  }
});

test("the check of answers notices a wrong field, type or status", async () => {
  const check = conformanceCheck(await readDocument());
  const answer = (status, json) => () =>
    check("POST", "/checkAuthToken", { status, json, type: "application/json" });
  expect(answer(200, { valid: false })).not.toThrow();
  expect(answer(200, { valid: "false" })).toThrow("differs");
  expect(answer(200, {})).toThrow("differs");
  expect(answer(201, { valid: false })).toThrow("is not in");
});
