// Runs on the hashing threads. The build keeps it a file of its own.
import { hashSync, type Options, verifySync } from "@node-rs/argon2";

export function hash({ password, cost }: { password: string; cost: Options }): string {
  // Argon2id is the library's default algorithm.
  return hashSync(password, { ...cost, parallelism: 1 });
}

export function verify({
  storedHash,
  password,
}: {
  storedHash: string;
  password: string;
}): boolean {
  return verifySync(storedHash, password);
}

export async function verifyForeign({
  hash,
  password,
}: {
  hash: string;
  password: string;
}): Promise<boolean> {
  return (await import("./verify-foreign.ts")).matchesForeignHash(hash, password);
}
