import { type WriteObstacle, writeObstacleOf } from "../database-fault.ts";
import { causeOf, codeOf, OperatorError } from "../operator-error.ts";

/** Says what is wrong with a database and how to mend it. `foyer doctor` shows the two apart. */
export class UnusableDatabase extends OperatorError {
  readonly problem: string;
  readonly remedy: string;

  constructor(problem: string, remedy: string) {
    super(`${problem}. ${remedy}`);
    this.problem = problem;
    this.remedy = remedy;
  }
}

export const AS_OWNER =
  "Connect as the user who owns Foyer's tables, or run: reassign owned by OWNER to USER";

/** By an error's code, or by its message where the driver or a pooler gives no telling code. */
const REMEDIES: [RegExp, string][] = [
  [
    /SELF_SIGNED_CERT|UNABLE_TO_(?:VERIFY_LEAF|GET_ISSUER)|CERT_SIGNATURE_FAILURE/,
    "Its certificate is from an authority that Foyer does not know. Download the CA certificate from your database host, and add sslrootcert=/path/to/ca.pem to the URL's query.",
  ],
  [
    /ERR_TLS_CERT_ALTNAME_INVALID/,
    "Its certificate is for another name. Use that name in the URL. If the CA in sslrootcert signs for this server alone, uselibpqcompat=true&sslmode=verify-ca checks only the CA.",
  ],
  [
    /CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/,
    "Renew its certificate or the CA's, or correct this machine's clock.",
  ],
  [
    /^(?:ENOENT|EACCES|EISDIR) .*\b(?:open|read)\b/,
    "Check the files that sslrootcert, sslcert and sslkey name in the URL.",
  ],
  [
    /does not support SSL/,
    "The URL asks for TLS. Turn it on at the server, or on a private network remove sslmode.",
  ],
  [
    /no encryption|SSL off|(?:SSL|TLS)[\w ]* required|connection is insecure/,
    "The server requires TLS. Add sslmode=verify-full to the URL's query.",
  ],
  [
    /pg_hba\.conf/,
    "Allow this machine and user in pg_hba.conf, or in your database host's list of allowed IP addresses.",
  ],
  [
    /unsupported startup parameter/,
    "A connection pooler does not pass that parameter on. Take it out of the URL, and set it for the user, like: alter role USER set search_path = SCHEMA",
  ],
  [
    /^28|authentication failed|password must be a string|no such user/,
    "Check the user and password in the URL. Percent-encode any @ : / # ? % in them, like %40 for @.",
  ],
  [
    /^ERR_INVALID_URL|URI malformed/,
    "Percent-encode any @ : / # ? % in the URL's user and password, like %40 for @.",
  ],
  [
    /^3D000|no such database/,
    "Correct the database's name in the URL, or run: create database NAME owner USER",
  ],
  [
    /^53300|no more connections/,
    "The server has no connection left. Lower FOYER_DB_POOL, or raise its max_connections.",
  ],
  [
    /^(?:42P07|42710)/,
    "Another program's tables are in the way. Give Foyer a database or a schema of its own.",
  ],
  [/^42501/, AS_OWNER],
  [/^(?:ENOTFOUND|EAI_AGAIN)/, "Check the host in the URL; its name does not resolve."],
];

const SQLITE_REMEDY =
  "Check that this user may read and write FOYER_DATA_DIR and its files, and that the disk has room. If the file is damaged, restore a backup.";

const OBSTACLE_REMEDIES: Record<WriteObstacle, string> = {
  "read-only":
    "Nobody can sign in while it is read-only. For SQLite, let this user write FOYER_DATA_DIR and its files. For PostgreSQL, use the primary's address, and check default_transaction_read_only and your host's storage limit.",
  "disk full": "Nobody can sign in until there is room. Free some space on the database's disk.",
  locked: "Another program holds its write lock. End that program's transaction.",
};

export function explainFailure(
  error: unknown,
  { name, sqliteFile }: { name: string; sqliteFile?: string },
): OperatorError {
  if (error instanceof OperatorError) {
    return error;
  }
  const obstacle = writeObstacleOf(error);
  const remedy = sqliteFile ? SQLITE_REMEDY : remedyForPostgres(error);
  // knex puts the statement before the cause.
  const cause = causeOf(error).replace(
    /^(?:begin|commit|select|insert|update|create|alter|lock|pragma)\b.* - /is,
    "",
  );
  return new UnusableDatabase(
    `cannot use the database ${name}: ${cause}`,
    obstacle ? OBSTACLE_REMEDIES[obstacle] : remedy,
  );
}

export function explainObstacle(obstacle: WriteObstacle): UnusableDatabase {
  return new UnusableDatabase(
    `the database takes no writes: ${obstacle}`,
    OBSTACLE_REMEDIES[obstacle],
  );
}

function remedyForPostgres(error: unknown): string {
  const symptom = `${codeOf(error)} ${causeOf(error)}`;
  return (
    REMEDIES.find(([pattern]) => pattern.test(symptom))?.[1] ??
    "Check that PostgreSQL runs, and that this machine can reach the URL's host and port."
  );
}

export function describePostgres(databaseUrl: string, givenBy = "DATABASE_URL"): string {
  const url = URL.parse(databaseUrl);
  return url ? `at ${url.host} (${givenBy})` : `in ${givenBy}`;
}
