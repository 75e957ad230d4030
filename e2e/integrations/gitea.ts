import { execFile } from "node:child_process";
import { chownSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import Sqlite from "better-sqlite3";
import { apiAt, basic } from "../support/api.ts";
import { makeTempFolder, unprivilegedUser } from "../support/machine.ts";
import { GITEA } from "../support/programs/gitea.ts";
import { provide } from "../support/programs/provide.ts";
import { startProgram } from "../support/programs/start.ts";

export const CARETAKER = { user_name: "caretaker", password: "the caretaker's own password" };

/** What Gitea's installer would write, with everything off that calls out. The recipe has none of it. */
const installed = (url) => `
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${new URL(url).port}
ROOT_URL = ${url}/
DISABLE_SSH = true
OFFLINE_MODE = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL
[security]
INSTALL_LOCK = true
[oauth2]
ENABLED = false
[picture]
DISABLE_GRAVATAR = true
ENABLE_FEDERATED_AVATAR = false
[cron.update_checker]
ENABLED = false
`;

/** A new Gitea at `url`, set up by the recipe's `ini` and `sh`. */
export async function startGitea(url, { ini, sh }, secrets) {
  const folder = makeTempFolder();
  const settings = join(folder, "custom", "conf", "app.ini");
  mkdirSync(dirname(settings), { recursive: true });
  writeFileSync(settings, installed(url) + ini);
  // Gitea does not run as root.
  const user = unprivilegedUser();
  for (const path of user ? [folder, join(folder, "custom"), dirname(settings), settings] : []) {
    chownSync(path, user.uid, user.gid);
  }
  const env = {
    HOME: folder,
    GITEA_WORK_DIR: folder,
    PATH: [dirname(provide(GITEA)), process.env.PATH].join(delimiter),
    CARETAKER_PASSWORD: CARETAKER.password,
    ...secrets,
  };
  const shell = (script) =>
    promisify(execFile)("sh", ["-ec", script], { cwd: folder, env, ...user });

  const api = apiAt(url);
  const isReady = async () => (await api.get("/api/healthz")).status === 200;
  await shell(`gitea migrate\n${sh}`);
  const server = await startProgram(GITEA, ["web"], { folder, env, user, isReady });

  const headers = {
    ...basic(CARETAKER.user_name, CARETAKER.password),
    "content-type": "application/json",
  };
  return {
    ...server,
    ...api,
    shell,
    admin: (path, method, fields) =>
      api.request(`/api/v1/admin${path}`, { method, headers, body: JSON.stringify(fields) }),
    /** Gitea's clock cannot be moved, so this ages the access token that it holds for an account. */
    expireTokenOf(id) {
      const database = new Sqlite(join(folder, "data", "gitea.db"));
      const update = "update external_login_user set expires_at = ? where external_id = ?";
      database.prepare(update).run("2020-01-01 00:00:00", id);
      database.close();
    },
  };
}
