import { microsoftSubject, SUBJECT } from "../core/methods/upstream/profile.ts";
import { MICROSOFT_ORIGIN } from "../platform/settings/microsoft-settings.ts";
import type { Provider } from "../platform/settings/provider-names.ts";
import type { Providers } from "../platform/settings/provider-settings.ts";
import { hasLostDigits, isDamaged } from "./cells.ts";
import type { Person, SourceIdentity } from "./person.ts";
import { quoted, toUuid } from "./values.ts";

// An identity comes along only if the source's ID is the subject that Foyer will be told.

/** What the sources call each of the built-in providers. */
const SOURCE_NAMES = {
  google: "google google-oauth2 google.com accounts.google.com",
  facebook: "facebook facebook.com www.facebook.com",
  github: "github github.com github.com/login/oauth",
  apple: "apple apple.com apple-id signinwithapple appleid.apple.com",
  microsoft: "microsoft microsoft.com microsoft-entra-id azure azure-ad waad windowslive",
};

const BUILT_IN = new Map(
  Object.entries(SOURCE_NAMES).flatMap(([provider, names]) =>
    names.split(" ").map((name) => [name, provider]),
  ),
);

/** What sources list as an identity, and is their own sign-in. */
const OWN_PROVIDERS = ["auth0", "password", "credential", "credentials", "email"];

const PLAIN_ID = /^[\w.-]{1,255}$/;

interface Kept {
  provider: Provider;
  subject: string;
}

/** Adds to the person's notes what is left behind. */
export function identitiesOf(
  providers: Providers,
  person: Person,
  { format, isCsv }: { format: string; isCsv: boolean },
): Kept[] {
  const kept = new Map<string, Kept>();
  for (const identity of person.identities) {
    const { provider: given } = identity;
    // Another source may well have Auth0 as its upstream provider.
    const isUpstream = given === "auth0" && format !== "auth0";
    if (!given || (OWN_PROVIDERS.includes(given) && !isUpstream)) {
      continue;
    }
    const provider = providerFor(providers, given);
    const isRounded = isCsv && hasLostDigits(identity.subject ?? "");
    const found = provider ? subjectAt(providers, provider, isRounded ? undefined : identity) : {};
    if (provider && found.subject) {
      kept.set(`${provider} ${found.subject}`, { provider, subject: found.subject });
    } else {
      const why = found.why ? `: ${found.why}` : "";
      person.notes.push(`its sign-in with ${quoted(given)} is left behind${why}`);
    }
  }
  return [...kept.values()];
}

/** Firebase and Supabase put a prefix before the name of an OpenID provider. */
function providerFor(providers: Providers, given: string): Provider | undefined {
  const name = given.toLowerCase().replace(/^(?:oidc\.|custom:)/, "");
  const own = [name, name.replaceAll("-", "_")].find((id) => providers.get(id)?.kind === "oidc");
  return (
    own ??
    BUILT_IN.get(given.toLowerCase().replace(/^https:\/\//, "")) ??
    byIssuer(providers, given)
  );
}

function byIssuer(providers: Providers, issuer: string): Provider | undefined {
  if (issuer.startsWith(`${MICROSOFT_ORIGIN}/`)) {
    return "microsoft";
  }
  return [...providers].find(([, one]) => one.kind === "oidc" && one.issuer === issuer)?.[0];
}

function subjectAt(
  providers: Providers,
  provider: Provider,
  identity: SourceIdentity = { provider, subject: undefined },
): { subject?: string; why?: string } {
  const { subject = "" } = identity;
  const keptIf = (pattern: RegExp): { subject?: string; why?: string } =>
    pattern.test(subject) && !isDamaged(subject)
      ? { subject }
      : { why: "its ID is missing or damaged, as by a spreadsheet" };
  switch (provider) {
    case "github":
      return keptIf(/^[1-9]\d{0,15}$/);
    case "google":
    case "facebook":
    case "apple":
      return keptIf(PLAIN_ID);
    case "microsoft":
      return subjectAtMicrosoft(providers, identity);
    default:
      return keptIf(SUBJECT);
  }
}

/** A source's own ID is either the object's, which is a GUID, or a `sub` that only its app was told. */
function subjectAtMicrosoft(
  providers: Providers,
  { subject, objectId, tenantId }: SourceIdentity,
): { subject?: string; why?: string } {
  const settings = providers.get("microsoft");
  // Foyer's own list has both, with a colon between.
  const [ownTenant, ownObject] = subject?.includes(":") ? subject.split(":") : [];
  const object = [objectId, ownObject, subject].find(toUuid);
  const tenant = [tenantId, ownTenant, settings?.kind === "microsoft" ? settings.tenant : ""].find(
    toUuid,
  );
  if (!object) {
    return { why: "the file lacks Microsoft's object ID (oid)" };
  }
  return tenant
    ? { subject: microsoftSubject(tenant, object) }
    : {
        why: "the file lacks its tenant; first set up sign-in with Microsoft, with the tenant's ID in FOYER_MICROSOFT_TENANT",
      };
}
