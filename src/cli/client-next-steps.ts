import { type Client, isConfidential, usesRedirectFlow } from "../core/model/client.ts";
import { foyerCommand, shellWord } from "../platform/command-spelling.ts";
import { DISCOVERY_PATH, ROUTES } from "../protocols/oidc/paths.ts";
import { docsPage, type NextStep } from "./next-steps.ts";

/** Undefined unless the client is of that kind. `base` is Foyer's URL. */
type StepOfKind = (client: Client, base: string) => NextStep | undefined;

/** What to do with a new client. One that is of several kinds gets a step for each. */
export function nextStepsFor(client: Client, base: string): NextStep[] {
  const kinds = [redirectFlow, openId, machine, api, forwardAuth];
  const steps = kinds.flatMap((stepOf) => stepOf(client, base) ?? []);
  return steps.length > 0 ? steps : [jsonOnly(client, base)];
}

const guide = (page: string): string => `Guide: ${docsPage(`guides/${page}.md`)}`;

const redirectFlow: StepOfKind = (client, base) =>
  usesRedirectFlow(client)
    ? {
        text: "Send people to this link to sign in. They return to your callback URL with a token",
        lines: [`${base}/auth/login?clientID=${client.clientID}`, guide("redirect-flow")],
      }
    : undefined;

const openId: StepOfKind = (client, base) =>
  client.redirectURIs.length > 0 || client.deviceFlow
    ? {
        text: "Give these to your app's OpenID Connect library",
        lines: [
          `Issuer: ${base}`,
          `Discovery: ${base}${DISCOVERY_PATH}`,
          `Client ID: ${client.clientID}`,
          `Client secret: ${describeSecret(client)}`,
          guide("openid-connect"),
        ],
      }
    : undefined;

function describeSecret({ secretHash, jwks, redirectURIs }: Client): string {
  if (secretHash) {
    return "the one above, which is shown only this once";
  }
  if (jwks) {
    return "none; the app authenticates with private_key_jwt";
  }
  return redirectURIs.length > 0 ? "none; the app has to use PKCE" : "none";
}

const machine: StepOfKind = (client, base) => {
  const { clientID, secretHash } = client;
  if (!client.clientCredentials) {
    return undefined;
  }
  if (!isConfidential(client)) {
    const lines = [foyerCommand(`client update ${clientID} --secret`)];
    return { text: "It needs a secret before it can get tokens of its own", lines };
  }
  const [first] = client.resources;
  const resource = first?.resource ?? (client.admin ? base : undefined);
  const page = guide(resource === base ? "backends" : "protecting-an-api");
  const endpoint = base + ROUTES.token;
  if (!secretHash) {
    const text = "Get an access token with the client credentials grant and private_key_jwt at";
    return { text, lines: [endpoint, page] };
  }
  const scope = first?.scopes?.join(" ") ?? (resource === base ? "read" : undefined);
  const fields = Object.entries({ grant_type: "client_credentials", resource, scope })
    .filter(([, value]) => value)
    .map(([name, value]) => `--data-urlencode ${shellWord(`${name}=${value}`)}`);
  return {
    text: "Get an access token like this, with the secret above in $SECRET",
    lines: [
      `curl ${endpoint} -u "${clientID}:$SECRET" \\`,
      ...fields.map((field, index) => `  ${field}${index < fields.length - 1 ? " \\" : ""}`),
      page,
    ],
  };
};

const api: StepOfKind = ({ resource }, base) =>
  resource === undefined
    ? undefined
    : {
        text: "Have your API verify access tokens with these, and let an app ask for them",
        lines: [
          `Issuer: ${base}`,
          `Audience: ${resource}`,
          `JWKS: ${base}${ROUTES.jwks}`,
          foyerCommand(`client update APP --use-resource ${shellWord(resource)}`),
          guide("protecting-an-api"),
        ],
      };

/** Beside a callback URL, origins are more likely the sites of the app's own forms. */
const forwardAuth: StepOfKind = ({ clientID, origins, callbackURL }, base) =>
  origins.length > 0 && callbackURL === undefined
    ? {
        text: "Have your reverse proxy check each request at",
        lines: [`${base}/auth/check?clientID=${clientID}`, guide("forward-auth")],
      }
    : undefined;

function jsonOnly({ clientID }: Client, base: string): NextStep {
  return {
    text: "This client does not use the hosted pages. Post an email and a password as JSON to",
    lines: [
      `${base}/auth/login?clientID=${clientID}`,
      `Other ways to connect an app: ${docsPage("start/choosing.md")}`,
    ],
  };
}
