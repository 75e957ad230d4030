import { amended, LIMITS, overLimit, type Reading } from "./reading.ts";

const BCRYPT = /^\$(2[abxy])\$(\d\d)\$([./A-Za-z\d]{53})$/;
const PASSLIB =
  /^\$bcrypt-sha256\$(?:(2[ab]),|v=2,t=2b,r=)(\d\d?)\$([./A-Za-z\d]{22})\$([./A-Za-z\d]{31})$/;

function bcrypt(variant: string, cost: number, saltAndKey: string): Reading {
  return (
    overLimit("bcrypt cost", cost, LIMITS.bcryptCost) ??
    (cost >= 4 ? { derivations: [{ kind: "bcrypt", variant, cost, saltAndKey }] } : undefined)
  );
}

export function readBcrypt(text: string): Reading {
  const [, variant = "", cost, saltAndKey = ""] = BCRYPT.exec(text) ?? [];
  return bcrypt(variant, Number(cost), saltAndKey);
}

export function readDjangoBcryptSha256(text: string): Reading {
  return amended(readBcrypt(text.slice("bcrypt_sha256$".length)), {
    prehash: { digest: "sha256", encoding: "hex" },
  });
}

/** Version 2 keys the digest with the salt, as text. */
export function readPasslibBcryptSha256(text: string): Reading {
  const [, firstVersion, cost, salt = "", key] = PASSLIB.exec(text) ?? [];
  return amended(bcrypt("2b", Number(cost), salt + key), {
    prehash: { digest: "sha256", encoding: "base64", ...(!firstVersion && { secret: salt }) },
  });
}

export function readWordPressBcrypt(text: string): Reading {
  return amended(readBcrypt(text.slice("$wp".length)), {
    prehash: { digest: "sha384", secret: "wp-sha384", encoding: "base64" },
    spelling: "wordpress",
  });
}
