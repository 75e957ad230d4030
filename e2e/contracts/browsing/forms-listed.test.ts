import { Router } from "@koa/router";
import { expect, test, vi } from "vitest";
import { createFoyer } from "../../../src/foyer.ts";
import { entrecodeProtocol } from "../../../src/protocols/entrecode/routes.ts";
import { FORM_PATHS, INTERACTION_PATH } from "../../../src/protocols/oidc/paths.ts";
import { FORMS } from "../../forms/forms.ts";
import { useFoyer } from "../../support/foyer.ts";

// In local mode and without a mail server, so that every router is mounted.
const foyer = useFoyer({ SMTP_URL: undefined });

/** The paths that take a POST. Those of the login APIs and of a proxy take every method. */
async function postedPaths(mount) {
  const mounting = vi.spyOn(Router.prototype, "routes");
  await mount(foyer.core);
  const layers = mounting.mock.contexts.flatMap(({ stack }) => stack);
  mounting.mockRestore();
  const posted = layers.filter(
    ({ methods }) => methods.includes("POST") && !methods.includes("TRACE"),
  );
  return posted.map(({ path }) => path);
}

test("every route that takes a form of Foyer's own is tried in a browser", async () => {
  const served = await postedPaths(createFoyer);
  // A page may share its path with the protocol, so each of the protocol's is taken out once.
  for (const path of await postedPaths(entrecodeProtocol)) {
    served.splice(served.indexOf(path), 1);
  }
  expect(new Set(FORMS.map(({ route }) => route))).toEqual(
    new Set([...served, ...FORM_PATHS, `${INTERACTION_PATH}/:uid`]),
  );
});
