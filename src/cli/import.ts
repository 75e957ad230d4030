import { Command, InvalidArgumentError, Option } from "commander";
import type { Core } from "../core/core.ts";
import type { ColumnMap } from "../imports/column-map.ts";
import type { DateOrder } from "../imports/dates.ts";
import { FORMATS, type Format } from "../imports/format-names.ts";
import type { ImportRequest } from "../imports/run-import.ts";
import { limitHeapGrowth } from "../platform/heap.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { reportImport } from "./import-report.ts";
import { readPassword } from "./read-password.ts";
import { wholeNumberUpTo } from "./terminal.ts";
import { withCore, withUntouchedCore } from "./with-core.ts";

const BASE64 = /^[\w+/-]+={0,2}$/;

interface Options {
  format?: Format;
  dryRun?: boolean;
  passwords?: string;
  dates?: DateOrder;
  encoding?: string;
  dropBadHashes?: boolean;
  askOldLogin?: boolean;
  updateHashes?: boolean;
  map?: ColumnMap;
  testLogin?: string;
  firebaseSignerKey?: string;
  firebaseSaltSeparator?: string;
  firebaseRounds: number;
  firebaseMemCost: number;
}

export function importCommand(): Command {
  return new Command("import")
    .description(
      "add the accounts of another provider's export; exits with 1 if any row is refused",
    )
    .argument("<file>", "JSON, NDJSON, CSV, YAML, htpasswd or a pg_dump, gzipped or not")
    .addOption(new Option("--format <format>", "if it is not recognised").choices(FORMATS))
    .option("--dry-run", "report, and write nothing")
    .option(
      "--test-login <account>",
      "import nothing unless the password on standard input is theirs",
    )
    .option(
      "--map <theirs=ours>",
      "read a column as one of Foyer's, like Kennung=username; repeatable",
      addToMap,
    )
    .option("--passwords <file>", "a second file with the hashes, as Auth0 exports them")
    .addOption(new Option("--dates <order>", "how to read 03/04/2021").choices(["dmy", "mdy"]))
    .option("--encoding <name>", "like windows-1250 or shift_jis", parseEncoding)
    .option("--drop-bad-hashes", "import a person whose hash is refused, without a password")
    .option("--ask-old-login", "check passwords that have no hash at FOYER_OLD_LOGIN_URL")
    .option(
      "--update-hashes",
      "replace the hash of an imported account that has never signed in here",
    )
    .option("--firebase-signer-key <base64>", "Firebase's base64_signer_key")
    .option("--firebase-salt-separator <base64>", "its base64_salt_separator")
    .option("--firebase-rounds <number>", "its rounds", wholeNumberUpTo(16), 8)
    .option("--firebase-mem-cost <number>", "its mem_cost", wholeNumberUpTo(16), 14)
    .action((path: string, options: Options) => {
      const request = toRequest(path, options);
      return (request.isDryRun ? withUntouchedCore : withCore)((core) => run(core, request));
    });
}

function addToMap(given: string, map: ColumnMap = []): ColumnMap {
  // Their name may have an equals sign, and none of Foyer's has.
  const [, theirs, ours] = /^\s*(.*\S)\s*=\s*([^=]*[^=\s])\s*$/.exec(given) ?? [];
  if (!theirs || !ours) {
    throw new InvalidArgumentError("Give the file's column and Foyer's, like Kennung=username.");
  }
  return [...map, { theirs, ours }];
}

function parseEncoding(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw new InvalidArgumentError("This is no encoding that Node.js knows.");
  }
}

function toRequest(path: string, options: Options): ImportRequest {
  const { firebaseSignerKey: signerKey, firebaseSaltSeparator: saltSeparator } = options;
  // Commander's own message would repeat the key.
  if (![signerKey, saltSeparator].every((text) => text === undefined || BASE64.test(text))) {
    throw new OperatorError(
      "give Firebase's key and separator in base64, as its console shows them",
    );
  }
  const cost = { rounds: options.firebaseRounds, memCost: options.firebaseMemCost };
  const identifier = options.testLogin;
  const askPassword = (): Promise<string> => readPassword(`Old password of ${identifier}`);
  return {
    path,
    format: options.format,
    encoding: options.encoding,
    dateOrder: options.dates,
    map: options.map ?? [],
    passwordsPath: options.passwords,
    firebase: signerKey && saltSeparator ? { signerKey, saltSeparator, ...cost } : undefined,
    testLogin: identifier === undefined ? undefined : { identifier, askPassword },
    dropsBadHashes: options.dropBadHashes ?? false,
    asksOldLogin: options.askOldLogin ?? false,
    updatesHashes: options.updateHashes ?? false,
    isDryRun: options.dryRun ?? false,
  };
}

async function run(core: Core, request: ImportRequest): Promise<void> {
  limitHeapGrowth(50);
  const { prepareImport } = await import("../imports/run-import.ts");
  await reportImport(await prepareImport(core, request), request);
}
