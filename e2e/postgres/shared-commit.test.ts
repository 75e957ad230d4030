import { expect, test } from "vitest";
import { findAccountByUuid, lockAccount } from "../../src/core/services/accounts/store.ts";
import { times } from "../support/api.ts";
import { startFoyer } from "../support/foyer.ts";
import { checkToken } from "../support/protocols.ts";

test("of sign-ins that share a commit, a changed or locked account spoils no other", async () => {
  const foyer = await startFoyer();
  const { core, db } = foyer;
  const [steady, changed, locked] = await times(3, async () =>
    findAccountByUuid(db, (await foyer.newAccount()).id),
  );
  await db.transaction((trx) => lockAccount(trx, changed.id));
  const recipient = { meta: { ipAddress: "192.0.2.1", userAgent: '"\\ é' } };

  const tokens = await db.transaction(async (trx) => {
    await lockAccount(trx, locked.id);
    const issue = (account) => core.issueQuickly({ account, recipient, now: core.clock.now() });
    return Promise.all([steady, changed, locked, steady].map(issue));
  });

  expect(tokens.map(Boolean)).toEqual([true, false, false, true]);
  for (const { value } of tokens.filter(Boolean)) {
    expect((await checkToken(foyer, value)).accountID).toBe(steady.uuid);
  }
  const written = await db("tokens").where({ ip_address: "192.0.2.1" }).pluck("user_agent");
  expect(written).toEqual(['"\\ é', '"\\ é']);
});
