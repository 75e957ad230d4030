import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { generate } from "selfsigned";
import { PASSWORD } from "../support/api.ts";
import { expect, heading, submitCredentials, test } from "../support/browser.ts";
import { runCommand } from "../support/command.ts";
import { freePort, makeTempFolder, PROJECT, removeFolder } from "../support/machine.ts";
import { NGINX } from "../support/programs/nginx.ts";
import { provide } from "../support/programs/provide.ts";
import { go } from "../support/signed-in.ts";

/** Changes nothing in the docs' text but Foyer's port, the client and the folder. */
async function startNginx(foyer, clientID) {
  const command = provide(NGINX);
  const [folder, port] = [makeTempFolder(), await freePort()];
  const [, documented] = /```nginx\n(.*?)```/s.exec(
    readFileSync(join(PROJECT, "docs/forward-auth.md"), "utf8"),
  );
  const locations = documented
    .replace(":3000", `:${foyer.port}`)
    .replace("=wiki", `=${clientID}`)
    .replace("/srv/wiki", folder);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${name};`,
  );
  // Root's workers become nobody, whose group conda-forge's build expects under another name.
  const isRoot = process.getuid?.() === 0;
  const user = isRoot ? `user nobody ${execSync("id -gn nobody")};` : "";
  const pems = await generate([{ name: "commonName", value: "test" }], { keyType: "ec" });

  chmodSync(folder, 0o755);
  writeFileSync(join(folder, "site.pem"), `${pems.cert}\n${pems.private}`);
  writeFileSync(
    join(folder, "plans.html"),
    "<!doctype html><title>Plans</title><h1>Secret plans</h1>",
  );
  writeFileSync(
    join(folder, "nginx.conf"),
    `${user} daemon off; pid nginx.pid; events {}
     http { access_log off; ${temporary.join(" ")}
       server { listen 127.0.0.1:${port} ssl; ssl_certificate site.pem; ssl_certificate_key site.pem;
         ${locations} } }`,
  );
  const nginx = spawn(command, ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], {
    stdio: "inherit",
  });
  const ended = once(nginx, "exit");
  const isListening = () => {
    const socket = connect(port, "127.0.0.1");
    return once(socket, "connect").then(
      () => socket.destroy(),
      () => undefined,
    );
  };
  await expect.poll(async () => Boolean(await isListening())).toBe(true);

  async function stop() {
    nginx.kill();
    await ended;
    removeFolder(folder);
  }
  return { origin: `https://plans.test:${port}`, stop };
}

test("nginx guards a static page, by the configuration in the docs", async ({
  page,
  elsewhere,
  foyer,
}) => {
  const clientID = `plans-${crypto.randomUUID()}`;
  const { origin, stop } = await startNginx(foyer, clientID);
  try {
    await runCommand(foyer.installation, ["client", "create", clientID, "--origin", origin]);
    const address = `${origin}/plans.html?year=2030&a=b%26c`;
    await page.goto(address);
    await submitCredentials(page, (await foyer.newAccount()).email, PASSWORD);
    await expect(heading(page)).toHaveText("Secret plans");
    expect(page.url()).toBe(address);

    await elsewhere.goto(address);
    await expect(heading(elsewhere)).toHaveText("Sign in");
    await page.goto(`${foyer.address}/account/sign-out`);
    await go(page, "Sign out");
    await page.goto(address);
    await expect(heading(page)).toHaveText("Sign in");
  } finally {
    await stop();
  }
});
