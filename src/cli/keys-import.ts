import type { KeyObject } from "node:crypto";
import { Command } from "commander";
import { faultOfKey } from "../core/services/keys/check-key.ts";
import { importKey, type KeyImport } from "../core/services/keys/import-key.ts";
import { type KeyFileRefusal, readKeyFile } from "../core/services/keys/key-file.ts";
import { foyerCommand, shellWord } from "../platform/command-spelling.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { readBytes, readStandardInput } from "../platform/read-bytes.ts";
import { MAX_TEXT_BYTES } from "../platform/text-file.ts";
import { fileArgument } from "./file-argument.ts";
import { examples } from "./help.ts";

import { withCore } from "./with-core.ts";

const KID = /^(?!\s)\P{C}{1,200}(?<!\s)$/u;
const NO_KID = "must be 1 to 200 printable characters, with no space at either end";

/** The message about an unknown option or a missing file would print a key that is given as an argument. */
const KEY_ITSELF = /PRIVATE KEY-----|"kty"|^(?:MII|LS0t)[\w+/=\s]{500}/;
const NO_FILE = `expected the name of a file, and not the key itself; or pipe the key to: ${foyerCommand("keys import -")}`;

const OUTCOMES: Record<KeyImport["before"], string> = {
  unknown:
    "This key signs from now on. A service that uses Foyer's JWKS refuses new tokens until it fetches the JWKS again, which jose does within 30 s.",
  published: "This key was in the JWKS already, and signs from now on.",
  signing: "This key signs already; nothing has changed.",
};

export function importKeyCommand(): Command {
  return new Command("import")
    .summary("Sign with an RSA key that you already have")
    .description(
      "Sign with an existing RSA key from now on, on every node, and print its ID. Earlier " +
        "keys stay in the JWKS. This also works before the first start. Foyer stores the key " +
        "encrypted, and does not need the file again.",
    )
    .argument(
      "<file>",
      "The unencrypted private key, of 2048 to 8192 bits, as PEM, DER, JWK or JWKS. Use - to " +
        "read standard input.",
    )
    .option(
      "--kid <id>",
      "The ID that services know the key by. The default is the JWK's kid, or else the key's " +
        "thumbprint. An ID that another key has, or had, is refused.",
    )
    .addHelpText("after", examples("keys import old-key.pem --kid 2019-main"))
    .configureOutput({
      outputError: (text, write) => write(KEY_ITSELF.test(text) ? `foyer: ${NO_FILE}\n` : text),
    })
    .action(importFile);
}

async function importFile(file: string, options: { kid?: string }): Promise<void> {
  // First, so that a wrong file makes no database.
  const { key, kid } = await readKey(file, options.kid);
  return withCore(async (core) => {
    const imported = await importKey(core, key, kid);
    if (!imported.ok) {
      throw new OperatorError(imported.message);
    }
    console.log(imported.kid);
    console.error(OUTCOMES[imported.before]);
  });
}

async function readKey(
  typed: string,
  givenKid: string | undefined,
): Promise<{ key: KeyObject; kid: string | undefined }> {
  if (KEY_ITSELF.test(typed)) {
    throw new OperatorError(NO_FILE);
  }
  const file = fileArgument(typed);
  const name = file === "-" ? "standard input" : file;
  const found = readKeyFile(
    file === "-" ? await readStandardInput(MAX_TEXT_BYTES) : readBytes(file, MAX_TEXT_BYTES),
  );
  if (!found.ok) {
    throw new OperatorError(`${name} ${found.message}${adviceFor(found, file, givenKid)}`);
  }
  const fault = faultOfKey(found.key);
  if (fault) {
    throw new OperatorError(`${name} ${fault}`);
  }
  const kid = givenKid ?? found.kid ?? undefined;
  if (kid !== undefined && (typeof kid !== "string" || !KID.test(kid))) {
    throw new OperatorError(
      givenKid === undefined ? `the kid in ${name} ${NO_KID}; or give --kid` : `--kid ${NO_KID}`,
    );
  }
  return { key: found.key, kid };
}

/** Through a pipe, so that the key is never on the disk in clear. */
function adviceFor({ reason }: KeyFileRefusal, file: string, kid: string | undefined): string {
  const path = file === "-" ? "FILE" : shellWord(file);
  const intoFoyer = `| ${foyerCommand("keys import -")}${kid ? ` --kid ${shellWord(kid)}` : ""}`;
  const advice: Partial<Record<typeof reason, string>> = {
    encrypted: `; run: openssl pkey -in ${path} ${intoFoyer}`,
    pkcs12: `; run: openssl pkcs12 -in ${path} -nocerts -nodes ${intoFoyer}`,
    openssh: `; rewrite it as PEM with: ssh-keygen -p -m PEM -f ${path}`,
  };
  return advice[reason] ?? "";
}
