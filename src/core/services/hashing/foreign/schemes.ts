import { readArgon2 } from "./argon2.ts";
import * as bcrypt from "./bcrypt.ts";
import * as crypt from "./crypt.ts";
import * as digests from "./digests.ts";
import * as pbkdf2 from "./pbkdf2.ts";
import type { Reading } from "./reading.ts";
import * as scrypt from "./scrypt.ts";

export interface Scheme {
  name: string;
  /** How it begins, even when the rest is damaged. */
  mark: RegExp;
  /** Checks the cost limit too. Without it, the scheme is known only so as to be refused by name. */
  read?: (text: string) => Reading;
}

const scheme = (name: string, mark: RegExp, read?: Scheme["read"]): Scheme => ({
  name,
  mark,
  read,
});

/** The first whose mark fits is the one. Stored hashes depend on it, so none may be narrowed. */
export const SCHEMES: Scheme[] = [
  scheme("bcrypt", /^\$2[abxy]\$/, bcrypt.readBcrypt),
  scheme("Django's bcrypt_sha256", /^bcrypt_sha256\$/, bcrypt.readDjangoBcryptSha256),
  scheme("passlib's bcrypt-sha256", /^\$bcrypt-sha256\$/, bcrypt.readPasslibBcryptSha256),
  scheme("WordPress's bcrypt", /^\$wp\$/, bcrypt.readWordPressBcrypt),

  scheme("Argon2", /^\$argon2\w*\$/, readArgon2),

  scheme("PBKDF2", /^\$pbkdf2[\w-]*\$/, pbkdf2.readModularPbkdf2),
  scheme("Django's PBKDF2", /^pbkdf2_\w+\$/, pbkdf2.readDjangoPbkdf2),
  scheme("Werkzeug's PBKDF2", /^pbkdf2:\w+[:$]/, pbkdf2.readWerkzeugPbkdf2),
  scheme("LDAP's PBKDF2", /^\{PBKDF2(?:-\w+\}|\}\d+\$)/i, pbkdf2.readModularPbkdf2),
  scheme("Spring's PBKDF2", /^\{pbkdf2(?:@SpringSecurity_v5_8)?\}/, pbkdf2.readSpringPbkdf2),
  scheme("ASP.NET Identity 3", /^AQAAAA[A-Za-z\d+/]A[A-Za-z\d+/]{4}/, pbkdf2.readAspNetV3),
  scheme("ASP.NET Identity 2", /^A[A-P](?:[\w+/]{64}|[\w+/]{40,}=)/, pbkdf2.readAspNetV2),
  scheme("Atlassian's PBKDF2", /^\{PKCS5S2\}/, pbkdf2.readAtlassian),
  scheme("389 Directory Server's PBKDF2", /^\{PBKDF2_SHA256\}/, pbkdf2.read389Directory),
  scheme("GRUB's PBKDF2", /^grub\.pbkdf2\./, pbkdf2.readGrub),
  scheme("p5k2", /^\$p5k2\$/, pbkdf2.readP5k2),

  scheme("scrypt", /^\$scrypt\$/, scrypt.readPhcScrypt),
  scheme("Unix scrypt", /^\$7\$/, scrypt.readCryptScrypt),
  scheme("Django's scrypt", /^scrypt\$\d+\$/, scrypt.readDjangoScrypt),
  scheme("Werkzeug's scrypt", /^scrypt:\d+:/, scrypt.readWerkzeugScrypt),
  scheme("Spring's scrypt", /^(?:\$s0)?\$[\da-f]{5,6}\$[\w+/]{11}/, scrypt.readSpringScrypt),
  scheme("better-auth's scrypt", /^[\da-f]{32}:[\da-f]{65}/, scrypt.readBetterAuth),
  scheme("Firebase's scrypt", /^\$firebase-scrypt\$/, scrypt.readFirebase),
  scheme("Supabase's fbscrypt", /^\$fbscrypt\$/, scrypt.readSupabaseFirebase),

  scheme("MD5 crypt", /^\$1\$/, crypt.readMd5Crypt),
  scheme("Apache's MD5", /^\$apr1\$/, crypt.readMd5Crypt),
  scheme("SHA-crypt", /^\$[56]\$/, crypt.readShaCrypt),
  scheme("SHA-1 crypt", /^\$sha1\$/, crypt.readSha1Crypt),
  scheme("phpass", /^U?\$[PH]\$/, crypt.readPhpass),
  scheme("Drupal's phpass", /^U?\$S\$/, crypt.readPhpass),
  // Bare, it has the shape of a password.
  scheme("DES crypt", /^(?:\{CRYPT\}(?![$_])|crypt\$[\w./]*\$)/i, crypt.readDesCrypt),

  scheme("Django's or Werkzeug's digest", /^(?:md5|sha\d+)\$[^$]*\$/, digests.readSaltedDigest),
  scheme("Spring's sha256", /^\{sha256\}[\da-f]{45}/, digests.readSpringStandard),
  scheme("Spring's digest", /^\{(?:SHA-\d+\}|MD5\}(?:\{|[\da-f]{25}))/, digests.readSpringDigest),
  scheme("LDAP's digest", /^\{S?(?:MD5|SHA\d*)\}/i, digests.readLdapDigest),
  scheme("a named digest", /^\$digest-\w+\$/, digests.readNamedDigest),
  scheme("a named HMAC", /^\$hmac-\w+\$/, digests.readNamedHmac),

  scheme("yescrypt", /^\$g?y\$/),
  scheme("the first bcrypt, $2$", /^\$2\$\d\d\$/),
  scheme("BSDi's extended DES crypt", /^\{CRYPT\}_/i),
  scheme("Sun's MD5 crypt", /^\$md5[$,]/),
  scheme("an NT hash", /^(?:\$3\$\$|\$NT\$)/),
  scheme("MD4", /^\{MD4\}/),
  scheme("SCRAM", /^(?:\$scram\$|\{?SCRAM-SHA-\d+[$}])/),
  scheme("FSHP", /^\{FSHP\d/),
  scheme("MySQL's password hash", /^\*[\dA-F]{40}$/),
  scheme("a pointer to SASL", /^\{SASL\}/i),
];

/** Django, Spring and LDAP put these before a hash that names its scheme itself. */
export const LABEL =
  /^(?:argon2(?=\$argon2)|bcrypt\$(?=\$)|\{(?:ldap|bcrypt|(?:\w+-)?crypt|(?:scrypt|argon2(?:id|i|d)?)(?:@SpringSecurity_v5_8)?)\})/i;
