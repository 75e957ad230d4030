import { createHmac, hash } from "node:crypto";
import type { Crypt } from "./reading.ts";

// The constructions of crypt(3) and phpass, over Node's digests. Each gives its bytes in the order
// in which its text has them.

/** WordPress and passlib take no longer password either. SHA-crypt's work grows with its square. */
const MAX_PASSWORD_BYTES = 4096;
/** Rounds times the password's bytes. At the highest counts it leaves 256 bytes. */
const MAX_WORK = 2 ** 28;

const MD5_ORDER = [12, 6, 0, 13, 7, 1, 14, 8, 2, 15, 9, 3, 5, 10, 4, 11];
const SHA1_ORDER = [2, 1, 0, 5, 4, 3, 8, 7, 6, 11, 10, 9, 14, 13, 12, 17, 16, 15, 0, 19, 18];

const NONE = Buffer.alloc(0);

const digestOf = (digest: string, ...parts: Buffer[]): Buffer =>
  hash(digest, Buffer.concat(parts), "buffer");

const repeated = (bytes: Buffer, length: number): Buffer => Buffer.alloc(length, bytes);

const inOrder = (bytes: Buffer, order: number[]): Buffer =>
  Buffer.from(order.map((index) => bytes.readUInt8(index)));

/** Undefined for a password that is too long to be checked in time. */
export function deriveCrypt(crypt: Crypt, password: Buffer): Buffer | undefined {
  const { rounds, salt } = crypt;
  if (password.length > Math.min(MAX_PASSWORD_BYTES, MAX_WORK / rounds)) {
    return undefined;
  }
  switch (crypt.kind) {
    case "md5-crypt":
      return md5Crypt(Buffer.from(crypt.magic), password, salt, rounds);
    case "sha-crypt":
      return shaCrypt(crypt.digest, password, salt, rounds);
    case "sha1-crypt":
      return sha1Crypt(password, salt, rounds);
    case "phpass":
      return phpass(crypt.digest, password, salt, rounds);
  }
}

function md5Crypt(magic: Buffer, password: Buffer, salt: Buffer, rounds: number): Buffer {
  const filler = repeated(digestOf("md5", password, salt, password), password.length);
  const bits = forEachBit(password.length, Buffer.alloc(1), password.subarray(0, 1));
  const first = digestOf("md5", password, magic, salt, filler, ...bits);
  return inOrder(stretch("md5", first, password, salt, rounds), MD5_ORDER);
}

/** Drepper, "Unix crypt using SHA-256 and SHA-512". */
function shaCrypt(digest: string, password: Buffer, salt: Buffer, rounds: number): Buffer {
  const { length } = password;
  const alternate = digestOf(digest, password, salt, password);
  const bits = forEachBit(length, alternate, password);
  const first = digestOf(digest, password, salt, repeated(alternate, length), ...bits);
  const standIn = (bytes: Buffer, times: number): Buffer =>
    repeated(digestOf(digest, ...Array<Buffer>(times).fill(bytes)), bytes.length);
  const [p, s] = [standIn(password, length), standIn(salt, 16 + first.readUInt8(0))];
  return inOrder(stretch(digest, first, p, s, rounds), shaOrder(first.length));
}

/** A byte from each third of the digest, rotated by one place from group to group. */
function shaOrder(length: number): number[] {
  const third = Math.floor(length / 3);
  const turn = length === 32 ? 2 : 1;
  return Array.from({ length }, (_, place) => {
    const group = Math.floor(place / 3);
    return group < third ? group + third * ((2 - (place % 3) + turn * group) % 3) : place;
  });
}

/** From the lowest bit of the number to its highest one. */
function forEachBit(number: number, ifSet: Buffer, ifClear: Buffer): Buffer[] {
  return Array.from({ length: 32 - Math.clz32(number) }, (_, bit) =>
    (number >> bit) & 1 ? ifSet : ifClear,
  );
}

/** The rounds of MD5 crypt and SHA-crypt. Their layouts repeat after 2 · 3 · 7. */
function stretch(
  digest: string,
  first: Buffer,
  password: Buffer,
  salt: Buffer,
  rounds: number,
): Buffer {
  const layouts = Array.from({ length: 42 }, (_, round) => {
    const middle = [round % 3 ? salt : NONE, round % 7 ? password : NONE];
    const input = Buffer.concat(
      round % 2 ? [password, ...middle, first] : [first, ...middle, password],
    );
    return { input, at: round % 2 ? input.length - first.length : 0 };
  });
  // A string from each round costs half as much as a Buffer.
  let last = first.toString("binary");
  for (let done = 0; done < rounds; done += layouts.length) {
    for (const { input, at } of layouts.slice(0, rounds - done)) {
      input.write(last, at, "binary");
      last = hash(digest, input, "binary");
    }
  }
  return Buffer.from(last, "binary");
}

/** NetBSD's. */
function sha1Crypt(password: Buffer, salt: Buffer, rounds: number): Buffer {
  let last = Buffer.concat([salt, Buffer.from(`$sha1$${rounds}`)]);
  for (let round = 0; round < rounds; round++) {
    last = Buffer.from(createHmac("sha1", password).update(last).digest("binary"), "binary");
  }
  return inOrder(last, SHA1_ORDER);
}

function phpass(digest: string, password: Buffer, salt: Buffer, rounds: number): Buffer {
  const first = digestOf(digest, salt, password);
  const input = Buffer.concat([first, password]);
  for (let round = 0; round < rounds; round++) {
    input.write(hash(digest, input, "binary"), "binary");
  }
  // Drupal keeps only so much.
  return input.subarray(0, Math.min(first.length, 32));
}
