// A file that Foyer writes is private, is on the disk before it has its name, and replaces no other.
import { randomBytes } from "node:crypto";
import {
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  lstatSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { open } from "node:fs/promises";
import { constants } from "node:os";
import { basename, dirname, join } from "node:path";
import { causeOf, codeOf, OperatorError } from "./operator-error.ts";

const PRIVATE_FILE = 0o600;
const DRAFT_ENDING = /^\.[0-9a-f]{8}\.partial$/;
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/**
 * `fill` writes to `draft`, an empty file beside the target. After a fault or a signal neither
 * exists. Only a kill or a crash leaves the draft, until the same target is written. Throws an
 * OperatorError.
 */
export async function writeWholeFile(
  target: string,
  fill: (draft: string) => Promise<unknown>,
): Promise<void> {
  const draft = draftOf(target);
  const taken = new OperatorError(
    `cannot write ${target}: it exists already; choose another name, or remove the file`,
  );
  const stopWatching = beforeFatalSignal(() => discard(draft));
  try {
    if (lstatSync(target, { throwIfNoEntry: false })) {
      throw taken;
    }
    const file = await open(draft, "wx", PRIVATE_FILE);
    await fill(draft)
      .then(() => file.sync())
      .finally(() => file.close());
    if (!publish(draft, target)) {
      throw taken;
    }
    discardDraftsOf(target);
  } catch (error) {
    const cause = causeOf(error).replaceAll(draft, target);
    throw error instanceof OperatorError
      ? error
      : new OperatorError(`cannot write ${target}: ${cause}`);
  } finally {
    discard(draft);
    stopWatching();
  }
}

/** For a short text. A file that exists stays, and of two processes that race, the first wins. */
export function createFileOnce(target: string, content: string): void {
  if (existsSync(target)) {
    return;
  }
  const draft = draftOf(target);
  try {
    writeFileSync(draft, content, { mode: PRIVATE_FILE, flag: "wx", flush: true });
    publish(draft, target);
  } finally {
    discard(draft);
  }
}

function draftOf(target: string): string {
  return `${target}.${randomBytes(4).toString("hex")}.partial`;
}

/** False if the name is taken. Unlike a rename, a link never replaces a file. */
function publish(draft: string, target: string): boolean {
  try {
    linkSync(draft, target);
  } catch (error) {
    if (codeOf(error) === "EEXIST" || !publishWithoutLink(draft, target)) {
      return false;
    }
  }
  flushFolder(dirname(target));
  return true;
}

/** Some file systems have no hard links. There an empty file holds the name for a moment. */
function publishWithoutLink(draft: string, target: string): boolean {
  if (existsSync(target)) {
    return false;
  }
  const { size } = statSync(draft);
  writeFileSync(target, "", { mode: PRIVATE_FILE, flag: "wx" });
  // Another process may have opened a file that is meant to be empty.
  if (size > 0) {
    renameSync(draft, target);
  }
  return true;
}

/** A name is on the disk only once its folder is. */
function flushFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(folder, "r");
    fsyncSync(descriptor);
  } catch (error) {
    // Windows, some network drives, and a folder that may be written but not read, cannot do it.
    if (!/^E(?:ACCES|PERM|ISDIR|INVAL|NOTSUP|BADF)$/.test(codeOf(error) ?? "")) {
      throw error;
    }
  } finally {
    if (descriptor !== undefined) {
      closeSync(descriptor);
    }
  }
}

/** They hold the same secrets as the file, and none of them can get its name any more. */
function discardDraftsOf(target: string): void {
  const [folder, name] = [dirname(target), basename(target)];
  try {
    for (const other of readdirSync(folder)) {
      if (other.startsWith(name) && DRAFT_ENDING.test(other.slice(name.length))) {
        discard(join(folder, other));
      }
    }
  } catch {
    // The file is whole, even in a folder that cannot be listed.
  }
}

function discard(draft: string): void {
  try {
    rmSync(draft, { force: true });
  } catch {
    // This must not hide the fault that came first.
  }
}

/** Tidies up, and then lets the signal end the process. Returns a function that calls it off. */
export function beforeFatalSignal(tidyUp: () => void): () => void {
  function onSignal(signal: NodeJS.Signals): void {
    callOff();
    tidyUp();
    // Whoever else listens decides how the process ends.
    if (process.listenerCount(signal) === 0) {
      process.kill(process.pid, signal);
      // The first process of a container is not ended by a signal.
      process.exit(128 + constants.signals[signal]);
    }
  }
  function callOff(): void {
    for (const signal of STOP_SIGNALS) {
      process.off(signal, onSignal);
    }
  }
  for (const signal of STOP_SIGNALS) {
    process.on(signal, onSignal);
  }
  return callOff;
}
