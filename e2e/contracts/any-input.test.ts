import fc from "fast-check";
import { expect, test } from "vitest";
import { LINK_PATHS } from "../../src/web/link-paths.ts";
import { newAdmin } from "../support/admin.ts";
import { basic, bearer, FORM, PASSWORD } from "../support/api.ts";
import { useFoyer } from "../support/foyer.ts";
import { oddText } from "../support/odd-text.ts";
import { newMember } from "../support/protocols.ts";

const foyer = useFoyer();

const PAGE_FIELDS = [
  "clientID",
  "state",
  "lang",
  "key",
  "step",
  "code",
  "error",
  "email",
  "password",
  "totpCode",
  "token",
  "invite",
  "foyer_csrf",
  "provider",
  "problem",
  "sent",
];

const PAGES = [
  ...Object.values(LINK_PATHS),
  ...["login", "signup", "verify-email", "change-email", "password-reset"].map(
    (name) => `/auth/${name}`,
  ),
  ...["google", "facebook"].flatMap((name) => [`/auth/${name}/callback`, `/auth/${name}/finish`]),
  ...["", "/callback", "/continue", "/sign-out", "/change-email"].map((name) => `/demo${name}`),
  ...["/schema/%", "/relations/%", "/problems/constructor", "/readyz", "/openapi.json"],
];

/** Every operation of the OpenAPI document with its own fields, and every page. */
async function allRoutes() {
  const { paths } = (await foyer.get("/openapi.json")).json;
  const described = Object.entries(paths).flatMap(([path, operations]) =>
    Object.entries(operations).map(([method, { parameters = [], requestBody }]) => ({
      path,
      method: method.toUpperCase(),
      inQuery: parameters.map(({ name }) => name),
      inBody: Object.keys(requestBody?.content["application/json"].schema.properties ?? {}),
    })),
  );
  const pages = PAGES.flatMap((path) =>
    ["GET", "POST"].map((method) => ({ path, method, inQuery: PAGE_FIELDS, inBody: PAGE_FIELDS })),
  );
  return [...described, ...pages];
}

test("no input to any route ends in a fault", async () => {
  const [admin, member] = [await newAdmin(foyer), await newMember(foyer)];
  const plausible = fc.constantFrom(
    "shop",
    "en",
    "1",
    "true",
    "active",
    "-created",
    "2030-01-01",
    PASSWORD,
    member.id,
    member.email,
    member.username,
    member.token,
  );
  const value = fc.oneof({ arbitrary: plausible, weight: 3 }, { arbitrary: oddText, weight: 2 });
  const fields = (names, values) =>
    fc.record(Object.fromEntries(names.map((name) => [name, values])), { requiredKeys: [] });
  const credentials = fc.oneof(
    fc.constantFrom({}, bearer(member.token)),
    fc.constant(bearer(admin.token)),
    fc
      .tuple(value, value)
      .map(([user, password]) => basic(user.slice(0, 300), password.slice(0, 300))),
  );

  for (const { path, method, inQuery, inBody } of await allRoutes()) {
    const bodies = fc.oneof(
      fields(inBody, value).map((form) => [FORM, `${new URLSearchParams(form)}`]),
      fields(inBody, fc.oneof(value, value, fc.jsonValue({ maxDepth: 2 }))).map((json) => [
        "application/json",
        JSON.stringify(json),
      ]),
    );
    const property = fc.asyncProperty(
      fields(inQuery, value),
      bodies,
      credentials,
      fc.boolean(),
      async (query, [type, body], headers, namesClient) => {
        const search = new URLSearchParams({ ...query, ...(namesClient && { clientID: "shop" }) });
        const sent =
          method === "GET" ? { headers } : { body, headers: { ...headers, "content-type": type } };
        const address = `${path}?${`${search}`.slice(0, 8000)}`;
        const { status } = await foyer.request(address, {
          method,
          signal: AbortSignal.timeout(20_000),
          ...sent,
        });
        expect(status, `${method} ${path}`).toBeLessThan(500);
      },
    );
    // Logging out would leave the routes after it untested.
    await foyer.db("tokens").where({ purpose: "access" }).update({ ended_at: null });
    await fc.assert(property, { seed: 5, numRuns: 20 });
  }
  // A fault in a form's route is answered with a redirect, so the log has the last word.
  expect(foyer.logLines.filter((line) => line.includes('"level":"error"'))).toEqual([]);
});
