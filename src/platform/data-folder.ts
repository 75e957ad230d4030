import { randomBytes } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { causeOf, codeOf, OperatorError } from "./operator-error.ts";
import { readTextFile } from "./text-file.ts";
import { createFileOnce } from "./whole-file.ts";

export interface DataFolder {
  databaseFile: string;
  secret: string;
}

const DATABASE_FILE = "foyer.sqlite";
const PRIVATE_FOLDER = 0o700;

/** Prepares the home of the embedded database and, unless one is set, of the generated secret. */
export function openDataFolder(folder: string, configuredSecret: string | undefined): DataFolder {
  const databaseFile = join(folder, DATABASE_FILE);
  try {
    mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
    // A folder that already holds something may be shared, so its mode is not ours to change.
    if (readdirSync(folder).length === 0) {
      restrictIfOwned(folder);
    }
    const secret = configuredSecret ?? storedSecret(join(folder, "secret"), databaseFile);
    // SQLite gives its journal files the mode of this one.
    createFileOnce(databaseFile, "");
    return { databaseFile, secret };
  } catch (error) {
    if (error instanceof OperatorError) {
      throw error;
    }
    throw new OperatorError(`cannot use FOYER_DATA_DIR ${folder}: ${causeOf(error)}`);
  }
}

/** As `openDataFolder`, but undefined where that would make a new database. */
export function findDataFolder(folder: string, secret: string | undefined): DataFolder | undefined {
  return existsSync(join(folder, DATABASE_FILE)) ? openDataFolder(folder, secret) : undefined;
}

function restrictIfOwned(folder: string): void {
  try {
    chmodSync(folder, PRIVATE_FOLDER);
  } catch (error) {
    // A mounted volume can belong to another user; the files in it are private all the same.
    if (codeOf(error) !== "EPERM") {
      throw error;
    }
  }
}

function storedSecret(secretFile: string, databaseFile: string): string {
  if (existsSync(databaseFile) && !existsSync(secretFile)) {
    throw new OperatorError(
      `${databaseFile} exists but its secret does not: set FOYER_SECRET, or restore ${secretFile}`,
    );
  }
  createFileOnce(secretFile, `${randomBytes(32).toString("base64url")}\n`);
  const secret = readTextFile(secretFile).trim();
  if (secret === "" && !existsSync(databaseFile)) {
    throw new OperatorError(`${secretFile} is empty: remove it, and Foyer generates a new secret`);
  }
  return secret;
}
