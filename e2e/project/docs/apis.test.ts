import { expect, test } from "vitest";
import { WEBHOOK_TYPES } from "../../../src/core/services/outbox/queue-webhook.ts";
import { auth1Endpoints } from "../../../src/protocols/auth1/endpoints.ts";
import { RELATIONS } from "../../../src/protocols/entrecode/relations.ts";
import { codesIn, documented, rowsUnder } from "../../support/docs.ts";

test("docs/reference/entrecode-api.md has every relation", () => {
  const names = Object.keys(RELATIONS).map((name) => `ec:${name}`);
  expect(documented("docs/reference/entrecode-api.md", "Relations")).toEqual(names.sort());
});

test.each(auth1Endpoints)(
  "docs/reference/auth1-api.md has the results of $path",
  ({ path, responses }) => {
    const { result, resultType = result } = responses[200].schema.shape;
    const rows = rowsUnder("docs/reference/auth1-api.md", "Auth1 API");
    const [, results = ""] = rows.find((row) => row.length === 2 && row[0] === `\`${path}\``) ?? [];
    const inCode = (resultType?.options ?? []).filter((value) => value !== "SUCCESS");
    expect(codesIn(results).sort()).toEqual(inCode.sort());
  },
);

test("docs/guides/webhooks.md has every type", () => {
  const types = new Set(Object.values(WEBHOOK_TYPES));
  expect(documented("docs/guides/webhooks.md", "Webhooks")).toEqual([...types, "type"].sort());
});
