import { expect, test } from "vitest";
import { newEmail, tally, times } from "../../support/api.ts";
import { parallelNodes } from "../../support/foyer.ts";
import { importInto } from "../../support/imports.ts";
import { askForChange, resetPassword, useLink } from "../../support/mail.ts";
import {
  accept,
  answerWith,
  foyerWithOldLogin,
  guessesAt,
  hold,
  markedMember,
} from "../../support/old-login.ts";

test("of a burst of guesses, only those before the lock-out reach the old server", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  const { email } = await markedMember(foyer);
  const answers = await times(20, (index) => foyer.signIn(email, `guess ${index}`));
  expect(tally(answers.map(({ json }) => json.error))).toEqual({
    wrong_password: 3,
    too_many_login_attempts: 17,
  });
  expect((await foyer.signIn(email)).json.error).toBe("too_many_login_attempts");
  expect(old.asked).toHaveLength(3);
});

test("sign-ins at once all succeed, and each node asks at most once", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  const { email } = await markedMember(foyer);
  const nodes = await parallelNodes(foyer);
  const answers = await times(6, (index) => nodes[index % 2].signIn(email));
  expect(tally(answers.map(({ status }) => status))).toEqual({ 200: 6 });
  expect(old.asked.length).toBeLessThanOrEqual(2);
});

test.each([
  ["accepts", accept],
  ["fails", answerWith(500)],
])("a reset during the request wins, if the old server then %s", async (_, answer) => {
  const { old, foyer } = await foyerWithOldLogin();
  const { email } = await markedMember(foyer);
  const release = hold(old);
  const signIn = foyer.signIn(email);
  await expect.poll(() => old.asked).toHaveLength(1);
  await resetPassword(foyer, email, "chosen in the meantime");
  release(answer);
  expect((await signIn).json.error).toBe("wrong_password");
  expect((await foyer.signIn(email, "chosen in the meantime")).status).toBe(200);
});

test("a change of address during the request wins", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  const member = await markedMember(foyer);
  const { confirm } = await askForChange(foyer, member, newEmail());
  const release = hold(old);
  const signIn = foyer.signIn(member.email);
  await expect.poll(() => old.asked).toHaveLength(1);
  await useLink(foyer, confirm);
  release();
  expect((await signIn).json.error).toBe("account_not_found");
});

test("a node has at most 100 requests under way, and serves other accounts meanwhile", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  const emails = Array.from({ length: 101 }, newEmail);
  await importInto(foyer.installation, `email\n${emails.join("\n")}\n`, "--ask-old-login");
  const other = await foyer.newAccount();
  const release = hold(old);
  const waiting = times(100, (index) => foyer.signIn(emails[index]));
  await expect.poll(() => old.asked).toHaveLength(100);
  expect((await foyer.signIn(emails[100])).status).toBe(503);
  expect((await foyer.signIn(other.email)).status).toBe(200);
  release(answerWith(503));
  await waiting;
  expect([old.asked.length, await guessesAt(foyer)]).toEqual([100, []]);
});
