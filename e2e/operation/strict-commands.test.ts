import { expect, test } from "vitest";
import { PASSWORD } from "../support/api.ts";
import { CALLBACK } from "../support/clients.ts";
import { runCommand } from "../support/command.ts";
import { installForTest } from "../support/foyer.ts";
import { REDIRECT_URI } from "../support/openid.ts";
import { serveForTest } from "../support/serving.ts";
import { enrolTotp } from "../support/totp.ts";

test("foyer doctor says what strict mode would refuse here, and once it is on, what is left", async () => {
  const installation = await installForTest([
    { clientID: "server", secret: "short" },
    {
      clientID: "wiki",
      secret: "s".repeat(32),
      callbackURL: CALLBACK,
      redirectURIs: [REDIRECT_URI],
    },
    { clientID: "fine", callbackURL: CALLBACK },
  ]);
  await runCommand(installation, ["user", "create", "root@example.com", "--admin"]);

  const { code, stdout } = await runCommand(installation, ["doctor"]);
  const notes = stdout.match(/(?<=^note +Strict mode: ).*/gm).join("\n");
  expect(code).toBe(0);
  expect(notes).toMatch(
    /secret of client server is refused.*root@example.com has no auth.*server takes passwords only.*wiki has to use PKCE.*new guests.*generated passwords .*: 1.*idle/s,
  );
  expect(notes).not.toMatch(/fine|secret of client wiki/);

  const strict = await runCommand(installation, ["doctor"], { FOYER_STRICT: "on" });
  expect([strict.code, strict.stdout]).toEqual([
    1,
    expect.stringMatching(/FAIL +Clients: .*32 characters.*warn +Strict mode: administrator root/s),
  ]);
});

test("foyer user remove-second-factor lets the only administrator back in", async () => {
  const installation = await installForTest();
  const server = await serveForTest(installation);
  const run = (line, input) => runCommand(installation, line.split(" "), {}, input);
  await run("user create root@example.com --admin --password-stdin", PASSWORD);
  await enrolTotp(server, (await server.signIn("root@example.com")).json.token);
  expect((await server.signIn("root@example.com")).json.error).toBe("totp_required");

  expect(
    JSON.parse((await run("user remove-second-factor root@example.com --json")).stdout).hasTOTP,
  ).toBe(false);
  expect((await server.signIn("root@example.com")).status).toBe(200);
  expect((await run("user remove-second-factor nobody@example.com")).code).toBe(1);
});
