import { execSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { generate } from "selfsigned";
import { codeBlocks } from "./docs.ts";
import { freePort, makeTempFolder } from "./machine.ts";
import { CADDY } from "./programs/caddy.ts";
import { NGINX } from "./programs/nginx.ts";
import { startProgram } from "./programs/start.ts";
import { TRAEFIK } from "./programs/traefik.ts";

// Real proxies with their default limits, each with TLS on a loopback port.

/** A page's first code block in this language, with nothing changed but where Foyer listens. */
export function recipeIn(page, language, foyerPort) {
  const [recipe] = codeBlocks(`docs/${page}`, language);
  return recipe.replace(/(?:127\.0\.0\.1|foyer):3000/, `127.0.0.1:${foyerPort}`);
}

export async function startNginx(locations, host = "site.test", upstreams = "") {
  const [folder, port] = [makeTempFolder(), await freePort()];
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${name};`,
  );
  // Root's workers become nobody, whose group conda-forge's build expects under another name.
  const user = process.getuid?.() === 0 ? `user nobody ${execSync("id -gn nobody")};` : "";
  chmodSync(folder, 0o755);
  await writeCertificate(folder, host);
  writeFileSync(
    join(folder, "nginx.conf"),
    `${user} daemon off; pid nginx.pid; events {}
     http { access_log off; ${temporary.join(" ")} ${upstreams}
       server { listen 127.0.0.1:${port} ssl; server_name ${host};
         ssl_certificate site.pem; ssl_certificate_key site.pem;
         ${locations} } }`,
  );
  return run(NGINX, ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { folder, port, host });
}

/** It makes its own certificate, and asks nobody for one. */
export async function startCaddy(site, host) {
  const [folder, port] = [makeTempFolder(), await freePort()];
  const options = [
    "admin off",
    "local_certs",
    "skip_install_trust",
    "auto_https disable_redirects",
    "default_bind 127.0.0.1",
    `https_port ${port}`,
  ];
  writeFileSync(join(folder, "Caddyfile"), `{\n${options.join("\n")}\n}\n${site}`);
  return run(CADDY, ["run", "--config", "Caddyfile"], { folder, port, host });
}

/** Each of `files` is a dynamic configuration. */
export async function startTraefik(files, host) {
  const [folder, port] = [makeTempFolder(), await freePort()];
  const pem = await writeCertificate(folder, host);
  const defaultCertificate = { certFile: pem, keyFile: pem };
  const certificate = JSON.stringify({ tls: { stores: { default: { defaultCertificate } } } });
  for (const [index, file] of [...files, certificate].entries()) {
    writeFileSync(join(folder, `part-${index}.yaml`), file);
  }
  const flags = [
    `--entryPoints.websecure.address=127.0.0.1:${port}`,
    `--providers.file.directory=${folder}`,
    "--global.checkNewVersion=false",
    "--global.sendAnonymousUsage=false",
  ];
  // It listens before it has read its routers.
  const isReady = ({ text }) => text !== "404 page not found\n";
  return run(TRAEFIK, flags, { folder, port, host, isReady });
}

async function writeCertificate(folder, host) {
  const pems = await generate([{ name: "commonName", value: host }], { keyType: "ec" });
  writeFileSync(join(folder, "site.pem"), `${pems.cert}\n${pems.private}`);
  return join(folder, "site.pem");
}

async function run(program, words, { folder, port, host, isReady = () => true }) {
  const ask = (path, options) => askOverTls(port, host, path, options);
  const { stop } = await startProgram(program, words, {
    folder,
    isReady: () => ask("/").then(isReady),
  });
  return { port, ask, stop };
}

/** Unlike `fetch`, it sends any header as it is given. */
async function askOverTls(port, host, path, { method, headers, body } = {}) {
  const tls = { servername: host, rejectUnauthorized: false, agent: false };
  const to = { host: "127.0.0.1", port, path, method, maxHeaderSize: 1_000_000, ...tls };
  const sent = request({ ...to, headers: { host, ...headers } });
  const [response] = await once(sent.end(body), "response");
  return {
    status: response.statusCode,
    location: response.headers.location,
    cookies: response.headers["set-cookie"] ?? [],
    text: await text(response),
  };
}
