import { expect, onTestFinished, test } from "vitest";
import { bearer, PASSWORD, times } from "../support/api.ts";
import { installForTest } from "../support/foyer.ts";
import { freePort } from "../support/machine.ts";
import { checkToken } from "../support/protocols.ts";
import { serveForTest } from "../support/serving.ts";
import { startSmtpServer } from "../support/smtp-server.ts";

const NEW_PASSWORD = "eight candles by the door";

/** Signs up, changes the password and logs out, over and over, noting each acknowledgement. */
async function keepBusy(server, acknowledged) {
  for (;;) {
    const account = await server.newAccount();
    acknowledged.push(account);
    const passwords = { currentPassword: PASSWORD, newPassword: NEW_PASSWORD };
    const changed = await server.postJson(
      "/api/v3/user/password",
      passwords,
      bearer(account.token),
    );
    account.hasChanged = changed.status === 201;
    const loggedOut = await server.postJson(
      "/auth/logout?clientID=rest",
      {},
      bearer(account.token),
    );
    account.hasLoggedOut = loggedOut.status === 204;
  }
}

test("kill -9 loses no acknowledged account, password change, logout or mail", async () => {
  const installation = await installForTest();
  // SMTP is down until after the kill, so every mail is still in the outbox.
  const smtpPort = await freePort();
  const env = { SMTP_URL: `smtp://127.0.0.1:${smtpPort}` };
  const doomed = await serveForTest(installation, env);

  const acknowledged = [];
  const busy = times(6, () => keepBusy(doomed, acknowledged).catch(() => undefined));
  await expect.poll(() => acknowledged.filter((one) => one.hasLoggedOut).length).toBeGreaterThan(8);
  await doomed.stop("SIGKILL");
  await busy;

  const smtp = await startSmtpServer({ port: smtpPort });
  onTestFinished(smtp.stop);
  const server = await serveForTest(installation, env);
  for (const { email, token, hasChanged, hasLoggedOut } of acknowledged) {
    const candidates = hasChanged ? [NEW_PASSWORD] : [PASSWORD, NEW_PASSWORD];
    const signIns = await Promise.all(candidates.map((password) => server.signIn(email, password)));
    expect(signIns.map(({ status }) => status)).toContain(200);
    if (hasLoggedOut) {
      expect(await checkToken(server, token)).toEqual({ valid: false });
    }
  }
  // A mail that the dead node had claimed goes out when that claim lapses.
  const mailed = () => smtp.received.flatMap(({ recipients }) => recipients);
  await expect
    .poll(mailed, { timeout: 45_000 })
    .toEqual(expect.arrayContaining(acknowledged.map(({ email }) => email)));
}, 120_000);

test("two processes send each mail once, and a logout on one holds on the other", async () => {
  const smtp = await startSmtpServer();
  onTestFinished(smtp.stop);
  const installation = await installForTest();
  const nodes = await times(2, () => serveForTest(installation, smtp.env));

  const accounts = await times(20, (index) => nodes[index % 2].newAccount());
  const { token } = accounts[0];
  expect((await checkToken(nodes[1], token)).valid).toBe(true);
  await nodes[0].postJson("/auth/logout?clientID=rest", {}, bearer(token));
  expect((await checkToken(nodes[1], token)).valid).toBe(false);

  await Promise.all(accounts.map(({ email }) => smtp.nextMail(email)));
  await Promise.all(nodes.map((node) => node.stop()));
  expect(smtp.received).toHaveLength(20);
});
