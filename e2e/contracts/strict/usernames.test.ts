import { expect, test } from "vitest";
import { newEmail, PASSWORD } from "../../support/api.ts";
import { runCommand } from "../../support/command.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { addNode, installForTest, startFoyer, useFoyer } from "../../support/foyer.ts";
import { importInto } from "../../support/imports.ts";
import { newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { errorAt, signedInBrowser } from "../../support/session.ts";

const foyer = useFoyer({ FOYER_STRICT: "on" });

const GIVING_UP = {
  "a change": (browser) => browser.post("/account/username", { username: newPerson().username }),
  "a removal": (browser) => browser.post("/account/username", { username: "" }),
  "a deletion": (browser) => browser.post("/account/delete"),
};

async function givenUp(node, how) {
  const [browser, { username }] = [await signedInBrowser(node), newPerson()];
  await browser.post("/account/username", { username });
  await GIVING_UP[how](browser);
  return { browser, username };
}

test.each(Object.keys(GIVING_UP))(
  "a username that was given up goes to no other account, after %s",
  async (how) => {
    // It was given up before the switch was turned on.
    const lax = await addNode(foyer, { FOYER_STRICT: "off" });
    const username = (await givenUp(lax, how)).username.toUpperCase();
    for (const name of ["auth1", "swiftarr", "gorb", "signal"]) {
      expect(await PROTOCOLS[name].signUp(foyer, { ...newPerson(), username }), name).toBe(false);
    }
    const other = await signedInBrowser(foyer);
    expect(errorAt(await other.post("/account/username", { username }), "username")).toMatch(
      /taken/,
    );
    expect((await dumpDatabase(foyer.db)).toUpperCase()).not.toContain(username);
    expect(await PROTOCOLS.gorb.signUp(lax, { ...newPerson(), username })).toBe(true);
  },
);

test("its last holder can take it back", async () => {
  const { browser, username } = await givenUp(foyer, "a change");
  expect((await browser.post("/account/username", { username })).status).toBe(303);
});

test("it stays reserved through an export, and against an import", async () => {
  const source = await startFoyer();
  const { username } = await givenUp(source, "a deletion");
  const exported = await runCommand(source.installation, ["export"]);
  const installation = await installForTest();
  await importInto(installation, exported.stdout);

  const target = await startFoyer({ FOYER_STRICT: "on" }, installation);
  expect(await PROTOCOLS.signal.signUp(target, { username, password: PASSWORD })).toBe(false);
  const strict = { ...installation, env: { ...installation.env, FOYER_STRICT: "on" } };
  await importInto(strict, `username,email\n${username},${newEmail()}`);
  expect(await target.db("accounts").whereNotNull("username")).toEqual([]);
});
