import { pbkdf2Sync, randomBytes, randomUUID, scryptSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runCommand } from "./command.ts";

/** From Auth0's documentation. */
export const BCRYPT = {
  password: "hello",
  hash: "$2b$10$nFguVi9LsCAcvTZFKQlRKeLVydo8ETv483lkNsSFI/Wl1Rz1Ypo1K",
};

/** From firebase/scrypt. */
export const FIREBASE = {
  password: "user1password",
  user: {
    salt: "42xEC+ixf3L2lw==",
    passwordHash:
      "lSrfV15cpx95/sZS2W9c9Kp6i/LVgQNDNC/qzrCnh1SAyZvqmZqAjTdn3aoItz+VHjoZilo78198JAdRuid5lQ==",
  },
  flags: [
    "--firebase-signer-key=jxspr8Ki0RYycVU8zykbdLGjFQ3McFUH0uiiTvC8pVMXAn210wjLNmdZJzxUECKbm0QsEmYUSDzZvpjeJ9WmXA==",
    "--firebase-salt-separator=Bw==",
  ],
};

export function saveIn({ folder }, content) {
  const name = randomUUID();
  writeFileSync(join(folder, name), content);
  return name;
}

/** The file's name says nothing of its format. */
export function importInto(installation, content, ...flags) {
  return runCommand(installation, ["import", saveIn(installation, content), ...flags]);
}

export function importWithTestLogin(installation, content, account, password, ...flags) {
  const words = ["import", saveIn(installation, content), "--test-login", account, ...flags];
  return runCommand(installation, words, {}, `${password}\n`);
}

export async function exportOf(installation) {
  const { stdout } = await runCommand(installation, ["export"]);
  return stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

export const ndjson = (...records) => records.map((one) => `${JSON.stringify(one)}\n`).join("");

export const unpadded = (bytes) => bytes.toString("base64").replaceAll("=", "");

export function djangoHash(password, iterations = 1000) {
  const key = pbkdf2Sync(password, "saltAsText12", iterations, 32, "sha256");
  return `pbkdf2_sha256$${iterations}$saltAsText12$${key.toString("base64")}`;
}

export function betterAuthHash(password) {
  const salt = randomBytes(16).toString("hex");
  const cost = { N: 16_384, r: 16, p: 1, maxmem: 64 * 1024 * 1024 };
  return `${salt}:${scryptSync(password.normalize("NFKC"), salt, 64, cost).toString("hex")}`;
}
