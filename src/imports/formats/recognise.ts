import { toRow } from "../columns.ts";
import { type Fields, isObject } from "../record.ts";
import { isFederated } from "./keycloak.ts";
import type { Format } from "./names.ts";

/** Keys that only one format has, in lower case without punctuation. */
const TELLTALES: [Format, string[]][] = [
  ["foyer", ["foyer"]],
  ["firebase", ["localid"]],
  [
    "keycloak",
    [
      "createdtimestamp",
      "credentials",
      "federatedidentities",
      "serviceaccountclientid",
      "realmroles",
      "realm",
    ],
  ],
  ["supabase", ["encryptedpassword", "emailconfirmedat", "rawusermetadata"]],
  ["better-auth", ["providerid"]],
  ["auth0", ["identities", "custompasswordhash", "mfafactors", "idoid"]],
];

/** From a file's first records. What is none of the others is read by its columns' names. */
export function recognise(samples: Fields[]): Format {
  const rows = samples.map(toRow);
  if (samples.some(({ model, fields }) => model && isObject(fields))) {
    return "django";
  }
  if (samples.some(({ accounts, account }) => [accounts ?? account].flat().some(isObject))) {
    return "better-auth";
  }
  if (samples.some(isFederated)) {
    return "keycloak";
  }
  const [format] = TELLTALES.find(([, keys]) => rows.some((row) => keys.some(row.hasNamed))) ?? [];
  const hasAuth0Id =
    samples.some((fields) => "passwordHash" in fields && (fields._id || fields._ID)) ||
    rows.some((row) => /^'?[\w-]+\|/.test(String(row.get("id"))));
  return format ?? (hasAuth0Id ? "auth0" : "csv");
}
