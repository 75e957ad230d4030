// The salt changes a step inside DES, so Node's cipher cannot do it. The tables are FIPS 46-3's, and
// count bits from 1. Nothing is encrypted with this: it only checks old hashes.

type Bits = number[];

const PC1 = [
  57, 49, 41, 33, 25, 17, 9, 1, 58, 50, 42, 34, 26, 18, 10, 2, 59, 51, 43, 35, 27, 19, 11, 3, 60,
  52, 44, 36, 63, 55, 47, 39, 31, 23, 15, 7, 62, 54, 46, 38, 30, 22, 14, 6, 61, 53, 45, 37, 29, 21,
  13, 5, 28, 20, 12, 4,
];
const PC2 = [
  14, 17, 11, 24, 1, 5, 3, 28, 15, 6, 21, 10, 23, 19, 12, 4, 26, 8, 16, 7, 27, 20, 13, 2, 41, 52,
  31, 37, 47, 55, 30, 40, 51, 45, 33, 48, 44, 49, 39, 56, 34, 53, 46, 42, 50, 36, 29, 32,
];
/** How far the key's halves have turned by each round. */
const TURNS = [1, 2, 4, 6, 8, 10, 12, 14, 15, 17, 19, 21, 23, 25, 27, 28];
const P = [
  16, 7, 20, 21, 29, 12, 28, 17, 1, 15, 23, 26, 5, 18, 31, 10, 2, 8, 24, 14, 32, 27, 3, 9, 19, 13,
  30, 6, 22, 11, 4, 25,
];
/** Four rows of sixteen hex digits each. */
const S_BOXES = [
  "e4d12fb83a6c59070f74e2d1a6cb953841e8d62bfc973a50fc8249175b3ea06d",
  "f18e6b34972dc05a3d47f28ec01a69b50e7ba4d158c6932fd8a13f42b67c05e9",
  "a09e63f51dc7b428d709346a285ecbf1d6498f30b12c5ae71ad069874fe3b52c",
  "7de3069a1285bc4fd8b56f03472c1ae9a690cb7df13e52843f06a1d8945bc72e",
  "2c417ab6853fd0e9eb2c47d150fa3986421bad78f9c5630eb8c71e2d6f09a453",
  "c1af92680d34e75baf427c9561de0b389ef528c3704a1db6432c95fabe17608d",
  "4b2ef08d3c975a61d0b7491ae35c2f8614bdc37eaf6805926bd814a7950fe23c",
  "d2846fb1a93e50c71fd8a374c56b0e927b419ce206adf35821e74a8dfc90356b",
];
const FINAL = [8, 7, 6, 5, 4, 3, 2, 1].flatMap((row) =>
  [32, 0, 40, 8, 48, 16, 56, 24].map((column) => row + column),
);
/** A box's row is its first and last bit, and its column the four between. */
const ROW_AND_COLUMN = [1, 6, 2, 3, 4, 5];

const pick = (bits: Bits, places: number[]): Bits => places.map((place) => bits[place - 1] ?? 0);
const xor = (one: Bits, other: Bits): Bits => one.map((bit, index) => bit ^ (other[index] ?? 0));
const toNumber = (bits: Bits): number => bits.reduce((sum, bit) => sum * 2 + bit, 0);
const toBits = (number: number, length: number): Bits =>
  Array.from({ length }, (_, index) => (number >> (length - 1 - index)) & 1);

/** Encrypts zeros 25 times. The key is seven bits of each of the password's first eight bytes. */
export function deriveDesCrypt(password: Buffer, salt: number): Buffer {
  const keys = roundKeys([...password.subarray(0, 8)].flatMap((byte) => toBits(byte << 1, 8)));
  const expansion = saltedExpansion(salt);
  let [left, right] = [toBits(0, 32), toBits(0, 32)];
  for (let pass = 0; pass < 25; pass++) {
    for (const key of keys) {
      [left, right] = [right, xor(left, substitute(xor(pick(right, expansion), key)))];
    }
    // Between two passes, the final permutation and the initial one cancel out.
    [left, right] = [right, left];
  }
  const bits = pick([...left, ...right], FINAL);
  return Buffer.from(
    Array.from({ length: 8 }, (_, at) => toNumber(bits.slice(at * 8, at * 8 + 8))),
  );
}

function roundKeys(key: Bits): Bits[] {
  const halves = [pick(key, PC1.slice(0, 28)), pick(key, PC1.slice(28))];
  return TURNS.map((turn) => {
    const turned = halves.flatMap((half) => [...half.slice(turn), ...half.slice(0, turn)]);
    return pick(turned, PC2);
  });
}

/** Each bit of the salt swaps one of the first twelve places with the one 24 further on. */
function saltedExpansion(salt: number): number[] {
  return Array.from({ length: 48 }, (_, index) => {
    const place = (salt >> (index % 24)) & 1 ? (index + 24) % 48 : index;
    return ((Math.floor(place / 6) * 4 + (place % 6) + 31) % 32) + 1;
  });
}

function substitute(bits: Bits): Bits {
  const output = S_BOXES.flatMap((box, index) => {
    const cell = toNumber(pick(bits.slice(index * 6), ROW_AND_COLUMN));
    return toBits(Number.parseInt(box.charAt(cell), 16), 4);
  });
  return pick(output, P);
}
