// How the operator types the `foyer` command depends on how Foyer was installed and started. Every
// printed hint gets its command from here, so that it can be pasted.
import { existsSync, realpathSync } from "node:fs";
import { basename, delimiter, isAbsolute, join, relative, sep } from "node:path";
import { packageFile } from "./package-files.ts";

interface Use {
  /** Its output goes to a pipe or a file, where npm's banner must not end up. */
  isRedirected?: boolean;
  /** Someone other than an administrator may read it, so it names no path of the server. */
  isPublic?: boolean;
}

/** Like `npm run foyer -- user list` for "user list". */
export function foyerCommand(words = "", use: Use = {}): string {
  return `${spelling(use)} ${words}`.trimEnd();
}

export function serveOnPort(port: number): string {
  const isStart = isRunByNpmInClone() && process.env.npm_lifecycle_event === "start";
  return `${isStart ? "npm start --" : foyerCommand("serve")} --port ${port}`;
}

/** For a command that is printed to be pasted. */
export function shellWord(text: string): string {
  return /^[\w./:@=+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** Whether npm has started this process for a script of Foyer's own clone. */
export function isRunByNpmInClone(): boolean {
  return (
    isSameFile(process.env.npm_config_local_prefix, packageFile()) &&
    existsSync(packageFile("scripts", "foyer.js"))
  );
}

/** Where the operator typed the command. npm runs a clone's scripts in the clone's root instead. */
export function operatorsFolder(): string {
  return (isRunByNpmInClone() && process.env.INIT_CWD) || process.cwd();
}

export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

function spelling({ isRedirected, isPublic }: Use): string {
  const script = process.argv[1] ?? "";
  if (!/^foyer(?:\.js)?$/.test(basename(script))) {
    // Another program has loaded this code, such as the one that writes the docs.
    return "foyer";
  }
  const shown = (path: string): string => (isPublic ? `…/${basename(path)}` : shellWord(path));
  if (isRunByNpmInClone()) {
    const clone = packageFile();
    const prefix = isInside(operatorsFolder(), clone) ? "" : ` --prefix ${shown(clone)}`;
    return `npm${prefix} run ${isRedirected ? "--silent " : ""}foyer --`;
  }
  if (isDependencyOfNpmProject()) {
    return "npx foyer";
  }
  return isOnPath(script) ? "foyer" : `node ${shown(script)}`;
}

/** Anywhere else, `npx foyer` would download an unrelated package of that name. */
function isDependencyOfNpmProject(): boolean {
  const project = process.env.npm_config_local_prefix;
  return !!project && isSameFile(join(project, "node_modules", "foyer-idp"), packageFile());
}

/** npm adds its `.bin` folders for one run only, so the operator's shell does not have them. */
function isOnPath(script: string): boolean {
  const found = (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => isAbsolute(folder) && !folder.endsWith(join("node_modules", ".bin")))
    .map((folder) => join(folder, "foyer"))
    .find(existsSync);
  return isSameFile(found, script);
}

function isSameFile(one: string | undefined, other: string): boolean {
  try {
    return !!one && realpathSync(one) === realpathSync(other);
  } catch {
    return false;
  }
}
