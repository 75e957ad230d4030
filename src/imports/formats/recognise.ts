import { type Row, toRow } from "../columns.ts";
import type { Format } from "../format-names.ts";
import { isObject } from "../record.ts";
import { yesOrNo } from "../values.ts";
import { isFederated } from "./keycloak.ts";

type Sign = (row: Row) => unknown;

/** By plain names. */
function hasAny(names: string): Sign {
  return (row) => names.split(" ").some(row.hasNamed);
}

function hasAll(names: string): Sign {
  return (row) => names.split(" ").every(row.hasNamed);
}

function hasAccountWith(sign: Sign): Sign {
  return (row) =>
    [row.named("accounts") ?? row.named("account")].flat().filter(isObject).map(toRow).some(sign);
}

/** The first that any record shows decides. */
const SIGNS: [Format, Sign][] = [
  ["django", ({ fields }) => fields.model && isObject(fields.fields)],
  ["foyer", hasAny("foyer")],
  ["authjs", hasAny("provideraccountid")],
  ["authjs", hasAccountWith(hasAny("provideraccountid"))],
  ["better-auth", hasAccountWith(hasAny("providerid password"))],
  ["keycloak", ({ fields }) => isFederated(fields)],
  ["firebase", hasAny("localid providerdata tokensvalidaftertime")],
  ["okta", ({ fields }) => isObject(fields.profile) && "login" in fields.profile && fields.status],
  ["cognito", hasAny("usercreatedate cognitousername")],
  ["cognito", ({ fields }) => fields.Username && Array.isArray(fields.Attributes)],
  ["clerk", hasAny("passwordhasher verifiedemailaddresses primaryemailaddressid")],
  [
    "keycloak",
    hasAny(
      "createdtimestamp credentials federatedidentities serviceaccountclientid realmroles requiredactions realm",
    ),
  ],
  ["supabase", hasAny("encryptedpassword emailconfirmedat rawusermetadata")],
  ["supabase", hasAll("aud role")],
  ["wordpress", hasAny("userpass usernicename userregistered")],
  ["entrecode", hasAll("accountid haspassword")],
  ["entrecode", hasAll("accountid openid")],
  ["better-auth", hasAny("providerid")],
  ["auth0", hasAny("identities identities0provider custompasswordhash mfafactors idoid")],
  ["auth0", ({ fields }) => "passwordHash" in fields && (fields._id || fields._ID)],
  ["auth0", (row) => /^[\w-]+\|/.test(String(row.get("id")))],
  [
    "authjs",
    (row) => hasAll("emailverified image")(row) && yesOrNo(row.get("verified")) === undefined,
  ],
];

/** From a file's first records. What is none of the others is read by its columns' names. */
export function recognise(rows: Row[]): Format {
  return SIGNS.find(([, sign]) => rows.some(sign))?.[0] ?? "csv";
}
