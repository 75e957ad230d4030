import { Command, InvalidArgumentError, Option } from "commander";
import type { Core } from "../core/core.ts";
import type { ColumnMap } from "../imports/column-map.ts";
import type { DateOrder } from "../imports/dates.ts";
import { FORMATS, type Format } from "../imports/format-names.ts";
import type { ImportRequest } from "../imports/run-import.ts";
import { limitHeapGrowth } from "../platform/heap.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { fileArgument } from "./file-argument.ts";
import { examples } from "./help.ts";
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
    .summary("Import accounts from another system's export")
    .description(
      "Import accounts, with their passwords, from another system's export or from Foyer's " +
        "own. The server can keep running. A refused row is printed on standard error with its " +
        "line and reason; the other rows are imported, and the exit code is 1. A second run " +
        "adds only what is missing, and overwrites no account. An import sends no mail and no " +
        "webhook. Start with --dry-run.",
    )
    .argument(
      "<file>",
      "A JSON, NDJSON, CSV, YAML, htpasswd or pg_dump file. It may be gzipped.",
      fileArgument,
    )
    .addOption(
      new Option(
        "--format <format>",
        "The file's format, if Foyer does not recognise it by its content.",
      ).choices(FORMATS),
    )
    .option("--dry-run", "Print the report, but write nothing.")
    .option(
      "--test-login <account>",
      "The email address or username of someone in the file. Foyer reads their old password " +
        "from standard input, and imports nothing unless it matches. Only this check reveals a " +
        "wrong Firebase key, or a secret that the old system mixed into its hashes.",
    )
    .option(
      "--map <theirs=ours>",
      "Read one of the file's columns as one of Foyer's, like Kennung=username. In JSON, the " +
        'file\'s column can be a path like attributes.mail. Map a column to "ignore" to leave ' +
        "it out. Repeat the option for more columns.",
      addToMap,
    )
    .option(
      "--passwords <file>",
      "A second file with the password hashes, as Auth0 and Clerk export them.",
      fileArgument,
    )
    .addOption(
      new Option(
        "--dates <order>",
        "Whether a date like 03/04/2021 has the day or the month first. By default, the file's " +
          "other dates decide.",
      ).choices(["dmy", "mdy"]),
    )
    .option(
      "--encoding <name>",
      "The file's encoding, like windows-1250 or shift_jis. Foyer recognises UTF-8 and " +
        "UTF-16, and reads anything else as Windows-1252 if that is plausible.",
      parseEncoding,
    )
    .option(
      "--drop-bad-hashes",
      "If a hash is damaged, unknown or too costly, import the person without a password " +
        "instead of refusing the row.",
    )
    .option(
      "--ask-old-login",
      "For accounts without a hash, check the password at FOYER_OLD_LOGIN_URL when they " +
        "first sign in.",
    )
    .option(
      "--update-hashes",
      "Replace the password hash of imported accounts that have never signed in to Foyer, " +
        "and change nothing else. Use it after a wrong Firebase key, or when the hashes arrive " +
        "later than the users.",
    )
    .option(
      "--firebase-signer-key <base64>",
      "The base64_signer_key from Firebase's console, under Authentication, Users, Password " +
        "hash parameters.",
    )
    .option("--firebase-salt-separator <base64>", "Firebase's base64_salt_separator.")
    .option("--firebase-rounds <number>", "Firebase's rounds.", wholeNumberUpTo(16), 8)
    .option("--firebase-mem-cost <number>", "Firebase's mem_cost.", wholeNumberUpTo(16), 14)
    .addHelpText(
      "after",
      examples(
        "import users.json --dry-run",
        "import users.json --test-login ada@example.com",
        "import members.csv --map Kennung=username --map State=ignore",
      ),
    )
    .action((path: string, options: Options) => {
      const request = toRequest(path, options);
      return (request.isDryRun ? withUntouchedCore : withCore)((core) => run(core, request));
    });
}

function addToMap(given: string, map: ColumnMap = []): ColumnMap {
  // Their name may have an equals sign, and none of Foyer's has.
  const [, theirs, ours] = /^\s*(.*\S)\s*=\s*([^=]*[^=\s])\s*$/.exec(given) ?? [];
  if (!theirs || !ours) {
    throw new InvalidArgumentError(
      "Expected the file's column and Foyer's, like Kennung=username.",
    );
  }
  return [...map, { theirs, ours }];
}

function parseEncoding(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw new InvalidArgumentError("Expected an encoding that Node.js knows, like windows-1250.");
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
