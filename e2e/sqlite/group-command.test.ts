import { expect, test } from "vitest";
import { claimsOf, newEmail, PASSWORD, pathOf } from "../support/api.ts";
import { CALLBACK } from "../support/clients.ts";
import { runCommand } from "../support/command.ts";
import { useFoyer } from "../support/foyer.ts";

const foyer = useFoyer({}, [
  { clientID: "wiki", callbackURL: CALLBACK, allowedGroups: ["Staff"], claims: ["permissions"] },
]);

const run = (words) => runCommand(foyer.installation, words.split(" "), { FOYER_URL: foyer.url });
const jsonOf = async (words) => JSON.parse((await run(`${words} --json`)).stdout);

test("a group's life, with an invite to it, by commands", async () => {
  const ada = await foyer.newAccount();
  const { groupID } = await jsonOf("group create Staff --permission read --permission old");
  expect((await run("group permissions staff --add write --remove old")).stdout).toBe(
    "read\nwrite\n",
  );
  expect(await run(`group add staff ${ada.email} nobody`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("there is no account nobody"),
  });
  expect((await jsonOf(`group add ${groupID} ${ada.email}`)).added).toEqual([ada.id]);

  const { stdout: link } = await run("invite create --link --group staff --days 1 --client wiki");
  const person = { email: newEmail(), password: PASSWORD };
  const { token } = (await foyer.postJson(pathOf(link.trim()), person)).json;
  expect(claimsOf(token).permissions).toEqual(["read", "write"]);

  await run(`group remove staff ${ada.id}`);
  expect((await jsonOf("group show staff")).members).toMatchObject([{ email: person.email }]);
  expect(await run("group rename staff Crew")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("1 account loses access to wiki"),
  });
  expect(await run("group delete staff")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("1 account loses access to wiki"),
  });
  expect(await jsonOf("group list")).toEqual([]);
});
