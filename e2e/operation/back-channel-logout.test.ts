import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { registerClient } from "../../src/core/features/administration/manage-clients.ts";
import { makeClone } from "../../src/core/features/installation/clone.ts";
import { sweep } from "../../src/core/features/installation/sweep.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { closeCore, openCore } from "../../src/core/open-core.ts";
import { clientNamed } from "../../src/core/services/clients/find-client.ts";
import { DAY } from "../../src/platform/clock.ts";
import { runCommand } from "../support/command.ts";
import { installForTest, startFoyer } from "../support/foyer.ts";
import { logoutsSent, startLogoutReceiver } from "../support/logout-receiver.ts";
import { relyingParty } from "../support/openid.ts";
import { serveForTest } from "../support/serving.ts";
import { signedInBrowser } from "../support/session.ts";

const apps = await startLogoutReceiver();
afterAll(apps.stop);

async function newSession(foyer, clientID) {
  const browser = await signedInBrowser(foyer);
  const { sub, sid } = (await (await relyingParty(foyer, clientID)).signIn(browser)).claims();
  return { browser, sub, sid };
}

const told = ({ sub }) => apps.about(sub).map(({ sid }) => sid);

test("a server tells of what commands and the clients file did, also while it was stopped", async () => {
  const deaf = { backchannelLogoutURI: undefined };
  const installation = await installForTest([apps.client("wiki"), apps.client("vault", deaf)]);
  const run = async (...words) =>
    expect((await runCommand(installation, ["user", ...words])).code).toBe(0);
  const earlier = await startFoyer({}, installation);
  const [blocked, deleted] = [await newSession(earlier, "wiki"), await newSession(earlier, "wiki")];
  const [shutOut, gone] = [await newSession(earlier, "vault"), await newSession(earlier, "vault")];
  await gone.browser.post("/account/sign-out");
  await logoutsSent(earlier);
  await earlier.stop();

  await run("block", blocked.sub);
  const tightened = [apps.client("wiki"), apps.client("vault", { requireSecondFactor: true })];
  writeFileSync(join(installation.folder, "clients.json"), JSON.stringify(tightened));
  // The sweep of a much later start may come before the sender.
  const later = await openCore(earlier.core.settings, earlier.core.log, {
    now: () => Date.now() + 8 * DAY,
  });
  await sweep({ ...later, tables: later.tables.filter(({ name }) => name === "tokens") });
  await closeCore(later);

  await serveForTest(installation);
  await expect.poll(() => [blocked, shutOut].map(told)).toEqual([[blocked.sid], [shutOut.sid]]);
  expect(told(deleted)).toEqual([]);
  await run("delete", deleted.sub, "--yes");
  await expect.poll(() => told(deleted)).toEqual([deleted.sid]);
  expect([blocked, shutOut, gone].map(told)).toEqual([[blocked.sid], [shutOut.sid], []]);
});

test("a clone calls none of the original's apps", async () => {
  const foyer = await startFoyer();
  await registerClient(foyer.core, OPERATOR, apps.client("wiki"));
  const before = await newSession(foyer, "wiki");
  await makeClone(foyer.core, { scrub: false });

  const after = await newSession(foyer, "wiki");
  await after.browser.post("/account/sign-out");
  await logoutsSent(foyer);
  expect([before, after].map(told)).toEqual([[], []]);
  expect((await clientNamed(foyer.core, "wiki")).backchannelLogoutURI).toBeUndefined();
});
