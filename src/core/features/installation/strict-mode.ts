import type { Settings } from "../../../platform/settings/settings.ts";
import { STRICT_PASSWORD_LENGTH } from "../../../platform/settings/strict-settings.ts";
import { labelOf } from "../../model/account.ts";
import {
  type Client,
  isBackendOnly,
  isConfidential,
  isPublicOpenIdOnly,
  MIN_SECRET_LENGTH,
} from "../../model/client.ts";
import type { StrictFacts } from "./strict-store.ts";

// What FOYER_STRICT means for one installation, for `foyer doctor`.

export interface Consequence {
  text: string;
  remedy?: string;
}

/** What stops working until someone mends it. */
export function findObstacles(
  settings: Settings,
  fileClients: Client[],
  facts: StrictFacts | undefined,
): Consequence[] {
  const secrets = allOf(fileClients, facts).flatMap(({ clientID, secretHash, secretIsShort }) => {
    const remedy = "Give it a longer one, in the clients file or the console.";
    const limit = `under ${MIN_SECRET_LENGTH} characters`;
    // Under the switch, such a secret is refused where it is sent, and that says why.
    const mayBeShort =
      secretHash !== undefined && secretIsShort === undefined && !settings.isStrict;
    return present([
      secretIsShort && {
        text: `the secret of client ${clientID} is refused, as it is ${limit}`,
        remedy,
      },
      mayBeShort && {
        text: `the secret of client ${clientID} is refused if it is ${limit}; only its hash is known`,
        remedy,
      },
    ]);
  });
  const administrators = (facts?.administratorsWithoutFactor ?? []).map((account) => ({
    text: `administrator ${labelOf(account)} has no authenticator app, and no admin access without a second factor`,
    remedy: "Ask them to set one up at /account, or to sign in with a passkey.",
  }));
  return [...secrets, ...administrators];
}

/** What works differently, and may need a change in an app. */
export function findChangesByStrict(
  settings: Settings,
  fileClients: Client[],
  facts: StrictFacts | undefined,
): Consequence[] {
  const { minLength, refuseCommon } = settings.passwordPolicy;
  const ofClients = allOf(fileClients, facts).flatMap((client) => [
    client.redirectURIs.length > 0 &&
      isConfidential(client) &&
      !client.requirePKCE &&
      `client ${client.clientID} has to use PKCE`,
    isBackendOnly(client) &&
      !client.thirdParty &&
      (client.secretHash === undefined
        ? `client ${client.clientID} takes no passwords, as it has no secret to send by Basic`
        : `client ${client.clientID} takes passwords only when it authenticates by Basic`),
    isPublicOpenIdOnly(client) &&
      `client ${client.clientID} can use ${client.thirdParty ? "" : "OpenID Connect only, and "}each refresh token once`,
  ]);
  return present([
    ...ofClients,
    settings.allowsGuests && describeGuests(settings, facts?.guests),
    !!facts?.generatedPasswords &&
      `generated passwords have to be changed at their next sign-in: ${facts.generatedPasswords}`,
    !!facts?.formerUsernames &&
      `usernames that were given up stay reserved: ${facts.formerUsernames}`,
    minLength < STRICT_PASSWORD_LENGTH &&
      `new passwords need ${STRICT_PASSWORD_LENGTH} characters, whatever FOYER_PASSWORD_MIN_LENGTH says`,
    !refuseCommon && "common passwords are refused, whatever FOYER_PASSWORD_BLOCKLIST says",
    settings.sessions.idle === undefined && "sessions at Foyer end after an idle hour",
    "a token changes its account's address or sign-in methods only within ten minutes of its sign-in",
  ]).map((text) => ({ text }));
}

function describeGuests({ emailVerification, captcha }: Settings, guests = 0): string {
  const rule =
    emailVerification === "required"
      ? "are refused, as verification is required"
      : `${captcha ? "need the captcha, and " : ""}last only for their client's tokenLifetime`;
  return `new guests ${rule}${guests > 0 ? `; the ${guests} that exist keep their tokens` : ""}`;
}

/** The file comes first. */
export function allOf(fileClients: Client[], facts: StrictFacts | undefined): Client[] {
  const isInFile = (id: string): boolean => fileClients.some(({ clientID }) => clientID === id);
  return [...fileClients, ...(facts?.clients ?? []).filter(({ clientID }) => !isInFile(clientID))];
}

function present<Item>(items: (Item | false | undefined)[]): Item[] {
  return items.filter((item): item is Item => Boolean(item));
}
