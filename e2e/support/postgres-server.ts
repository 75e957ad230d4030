import { execFileSync } from "node:child_process";
import { chmodSync, chownSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { freePort, makeTempFolder, removeFolder, unprivilegedUser } from "./machine.ts";
import { POSTGRES } from "./programs/postgres.ts";
import { provide } from "./programs/provide.ts";

/** A throwaway PostgreSQL on loopback. Unless `isDurable`, a crash of the machine loses its data. */
export async function startPostgres({ isDurable = true } = {}) {
  const binaries = dirname(provide(POSTGRES));
  const folder = makeTempFolder();
  chmodSync(folder, 0o755);
  const port = await freePort();

  const owner = unprivilegedUser();
  const data = join(folder, "data");
  mkdirSync(data);
  if (owner) {
    chownSync(data, owner.uid, owner.gid);
  }
  const run = (program: string, ...options: string[]) =>
    execFileSync(join(binaries, program), ["-D", data, ...options], {
      ...owner,
      cwd: folder,
      env: { ...process.env, LC_ALL: "C" },
      stdio: ["ignore", "ignore", "inherit"],
    });

  run("initdb", "--username=foyer", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync");
  const options = [
    `-p ${port} -h 127.0.0.1 -c unix_socket_directories= -c max_connections=200`,
    ...(isDurable ? [] : ["-c fsync=off -c full_page_writes=off"]),
  ].join(" ");
  const resume = () => run("pg_ctl", "start", "--wait", "--log", join(data, "log"), "-o", options);
  resume();

  return {
    url: `postgres://foyer@127.0.0.1:${port}/postgres`,
    halt: () => run("pg_ctl", "stop", "--wait", "--mode=fast"),
    resume,
    stop() {
      run("pg_ctl", "stop", "--wait", "--mode=immediate");
      removeFolder(folder);
    },
  };
}
