import { expect, test } from "vitest";
import { auth1Endpoints } from "../../../src/protocols/auth1/endpoints.ts";
import { entrecodeOperations } from "../../../src/protocols/entrecode/operations.ts";
import { RELATIONS } from "../../../src/protocols/entrecode/relations.ts";
import { resourceOperations } from "../../../src/protocols/entrecode/resource-operations.ts";
import { CLIENT_REPORTS } from "../../../src/protocols/entrecode/resources/client-reports.ts";
import {
  deliverySchema,
  mailSchema,
} from "../../../src/protocols/entrecode/resources/deliveries.ts";
import { pagingFields } from "../../../src/protocols/entrecode/resources/lists.ts";
import { RESOURCES } from "../../../src/protocols/entrecode/resources/schemas.ts";
import { settingsResource } from "../../../src/protocols/entrecode/resources/settings.ts";
import { webhookSchema } from "../../../src/protocols/entrecode/resources/webhooks.ts";
import { gorbEndpoints } from "../../../src/protocols/gorb/endpoints.ts";
import { signalEndpoints } from "../../../src/protocols/signal/endpoints.ts";
import { swiftarrEndpoints } from "../../../src/protocols/swiftarr/endpoints.ts";
import { documented } from "../../support/docs.ts";
import { expectGenerated, table } from "./generated.ts";
import { COMMON_FIELDS, fieldTable, routeOf, section } from "./operations.ts";

/**
 * A page places each route by a mark like `generated: POST /login`, so that prose can follow it.
 * A mark also stands for the other routes with the same summary.
 */
async function expectRoutes(page, all, { parts = {}, optionsFor = () => ({}) } = {}) {
  const bySummary = new Map(
    all.map(({ summary }) => [summary, all.filter((one) => one.summary === summary)]),
  );
  const sections = [...bySummary.values()].map((same) => [
    routeOf(same[0]),
    section(same, { all, hasOwnAuthentication: true, ...optionsFor(same[0]) }),
  ]);
  await expectGenerated(page, { ...Object.fromEntries(sections), ...parts });
}

test.each([
  ["docs/reference/auth1-api.md", auth1Endpoints],
  ["docs/reference/swiftarr-api.md", swiftarrEndpoints],
  ["docs/reference/signal-api.md", signalEndpoints],
])("%s has the routes that the code has", (page, endpoints) => expectRoutes(page, endpoints));

test("docs/reference/gorb-api.md has the routes that the code has, and their one response", () => {
  const tokens = gorbEndpoints[0].responses[200].schema;
  return expectRoutes("docs/reference/gorb-api.md", gorbEndpoints, {
    parts: { tokens: fieldTable("Response field", tokens) },
    optionsFor: () => ({ resources: [tokens] }),
  });
});

test("docs/reference/entrecode-api.md has the login routes and the relations", async () => {
  const routes = entrecodeOperations(new Map()).filter((one) => !resourceOperations.includes(one));
  const relations = (wanted) =>
    table(
      ["Relation", "Methods and URI template", "Description"],
      Object.entries(RELATIONS)
        .filter(([, { audience }]) => audience === wanted)
        .map(([name, { methods, template, description }]) => [
          `\`ec:${name}\``,
          `${methods.join(", ")} \`${template}\``,
          description,
        ]),
    );
  const audiences = new Set(Object.values(RELATIONS).map(({ audience }) => audience));
  const parts = [...audiences].map((one) => [
    `relations for ${one ?? "resources"}`,
    relations(one),
  ]);
  await expectRoutes("docs/reference/entrecode-api.md", routes, {
    parts: Object.fromEntries(parts),
    optionsFor: () => ({ explainedOnce: ["state"] }),
  });
});

test("docs/reference/admin-api.md has the routes and the resources", async () => {
  const { account, token, group, invite, client, attribute } = RESOURCES;
  const tables = {
    token,
    group,
    invite,
    webhook: webhookSchema,
    delivery: deliverySchema,
    mail: mailSchema,
    settings: settingsResource,
    "refused request": CLIENT_REPORTS["refused-request"],
  };
  const parts = Object.entries(tables).map(([name, schema]) => [name, fieldTable("Field", schema)]);
  await expectRoutes("docs/reference/admin-api.md", resourceOperations, {
    parts: {
      ...Object.fromEntries(parts),
      account: fieldTable("Field", account, { without: ["removeTOTP"] }),
      paging: fieldTable("Query parameter", pagingFields),
    },
    optionsFor: ({ path }) => ({
      hasOwnAuthentication: false,
      explainedOnce: ["nativePermissions", "permissionsTag"],
      resources: [account, client, attribute, ...Object.values(tables)],
      // The fields of these two have pages of their own.
      bodiesElsewhere: /^\/(client|attribute)/.test(path),
    }),
  });
});

test("docs/reference/login-apis.md explains the common fields", () => {
  expect(documented("docs/reference/login-apis.md", "Common fields")).toEqual(
    Object.keys(COMMON_FIELDS).sort(),
  );
});
