import {
  amended,
  bad,
  badKey,
  countsIn,
  DIGEST_BYTES,
  fromBase64,
  fromHex,
  LIMITS,
  overLimit,
  type Reading,
} from "./reading.ts";

const MODULAR =
  /^(?:\$pbkdf2(?:-(\w+))?\$|\{pbkdf2(?:-(\w+))?\})(?:([^$]+)\$)?([\w+/.=-]*)\$([\w+/.=-]+)$/i;
const DJANGO = /^pbkdf2_(\w+)\$(\d+)\$([^$\p{Cc}\p{Cs}]+)\$([\w+/=-]+)$/u;
const WERKZEUG = /^pbkdf2:(\w+)(?::(\d+))?\$([!-#%-~]+)\$((?:[\da-f]{2})+)$/;
const SPRING = /^\{[^}]+\}(?:((?:[\da-f]{2})+)|([A-Za-z\d+/]+={0,2}))$/;
const GRUB = /^grub\.pbkdf2\.sha512\.(\d+)\.((?:[\dA-F]{2})+)\.([\dA-F]{128})$/i;
const P5K2 = /^(\$p5k2\$([\da-f]*)\$([\w./=-]*))\$(?:([\w-]{27}=)|([./A-Za-z\d]{32}))$/;

/** Without a count, Werkzeug takes the default of its own release. */
const WERKZEUG_DEFAULTS = [1000, 50_000, 150_000, 260_000, 600_000, 1_000_000];

function pbkdf2(digest: string, iterations: number, salt: Buffer, key: Buffer): Reading {
  if (!/^sha(?:1|224|256|384|512)$/.test(digest)) {
    return bad("it is PBKDF2 with a digest other than SHA-1 or SHA-2, which Foyer cannot verify");
  }
  return (
    overLimit("count of PBKDF2 iterations", iterations, LIMITS.pbkdf2Iterations) ??
    badKey(key) ??
    overLimit("PBKDF2 iterations times key bytes", iterations * key.length, LIMITS.pbkdf2Work) ??
    (iterations > 0
      ? { derivations: [{ kind: "pbkdf2", digest, iterations, salt, key }] }
      : undefined)
  );
}

/** The bytes of a text that is base64 throughout, and else none. */
function packedIn(text: string): Buffer {
  return fromBase64(/^[A-Za-z\d+/]+={0,2}$/.test(text) ? text : "");
}

/** A PHC string has `i=` and perhaps `l=` where passlib and LDAP have the bare count. */
export function readModularPbkdf2(text: string): Reading {
  const [whole, crypt, ldap, parameters, salt, encodedKey] = MODULAR.exec(text) ?? [];
  const key = fromBase64(encodedKey);
  const { i, l } = countsIn(parameters?.replace(/^(?=\d)/, "i="), ["i", "l"]);
  if (!whole || (parameters && i === undefined && l === undefined)) {
    return undefined;
  }
  // Auth0 lets a string leave out its defaults.
  const [iterations, length] = i === undefined ? [100_000, l ?? 64] : [i, l ?? key.length];
  const digest = (crypt ?? ldap ?? "sha1").toLowerCase();
  return length === key.length ? pbkdf2(digest, iterations, fromBase64(salt), key) : undefined;
}

export function readDjangoPbkdf2(text: string): Reading {
  const [, digest, iterations, salt = "", key] = DJANGO.exec(text) ?? [];
  return digest
    ? pbkdf2(digest, Number(iterations), Buffer.from(salt), fromBase64(key))
    : undefined;
}

export function readWerkzeugPbkdf2(text: string): Reading {
  const [, digest, count, textSalt = "", hexKey] = WERKZEUG.exec(text) ?? [];
  const [salt, key] = [Buffer.from(textSalt), fromHex(hexKey)];
  if (!digest || key.length !== (DIGEST_BYTES[digest] ?? key.length)) {
    return undefined;
  }
  const counts = count ? [Number(count)] : WERKZEUG_DEFAULTS;
  return amended(pbkdf2(digest, Math.max(...counts), salt, key), {
    derivations: counts.map((iterations) => ({ kind: "pbkdf2", digest, iterations, salt, key })),
  });
}

/**
 * The text has only salt and key. Applications put either set of Spring's defaults behind either
 * label, so the salt's length tells them apart.
 */
export function readSpringPbkdf2(text: string): Reading {
  const [, hex, base64] = SPRING.exec(text) ?? [];
  const bytes = hex ? fromHex(hex) : fromBase64(base64);
  const [salt, key] = [bytes.subarray(0, -32), bytes.subarray(-32)];
  if (salt.length === 8) {
    return pbkdf2("sha1", 185_000, salt, key);
  }
  return salt.length === 16 ? pbkdf2("sha256", 310_000, salt, key) : undefined;
}

/** A zero, the salt and the key. */
export function readAspNetV2(text: string): Reading {
  const bytes = packedIn(text);
  return bytes.length === 49
    ? pbkdf2("sha1", 1000, bytes.subarray(1, 17), bytes.subarray(17))
    : undefined;
}

/** A one, three numbers (digest, iterations, the salt's length), the salt and the key. */
export function readAspNetV3(text: string): Reading {
  const bytes = packedIn(text);
  if (bytes.length < 13) {
    return undefined;
  }
  const digest = ["sha1", "sha256", "sha512"][bytes.readUInt32BE(1)];
  const keyStart = 13 + bytes.readUInt32BE(9);
  return digest && keyStart < bytes.length
    ? pbkdf2(digest, bytes.readUInt32BE(5), bytes.subarray(13, keyStart), bytes.subarray(keyStart))
    : undefined;
}

export function readAtlassian(text: string): Reading {
  const bytes = packedIn(text.slice("{PKCS5S2}".length));
  return bytes.length === 48
    ? pbkdf2("sha1", 10_000, bytes.subarray(0, 16), bytes.subarray(16))
    : undefined;
}

/** The iterations, the salt and the key. */
export function read389Directory(text: string): Reading {
  const bytes = packedIn(text.slice("{PBKDF2_SHA256}".length));
  return bytes.length === 4 + 64 + 256
    ? pbkdf2("sha256", bytes.readUInt32BE(0), bytes.subarray(4, 68), bytes.subarray(68))
    : undefined;
}

export function readGrub(text: string): Reading {
  const [, iterations, salt, key] = GRUB.exec(text) ?? [];
  return key ? pbkdf2("sha512", Number(iterations), fromHex(salt), fromHex(key)) : undefined;
}

/** Cryptacular decodes the salt. Litzenberger's module salts with all that stands before the key. */
export function readP5k2(text: string): Reading {
  const [, head, hexCount, salt, cryptacularKey, key] = P5K2.exec(text) ?? [];
  const iterations = hexCount ? Number.parseInt(hexCount, 16) : 400;
  if (cryptacularKey) {
    return pbkdf2("sha1", iterations, fromBase64(salt), fromBase64(cryptacularKey));
  }
  return head ? pbkdf2("sha1", iterations, Buffer.from(head), fromBase64(key)) : undefined;
}
