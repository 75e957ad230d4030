import { isIPv6 } from "node:net";
import { createSignIn, type SignIn } from "../../sdk/src/index.ts";
import type { Context } from "../http/context.ts";

/** The client library, set up with what any app knows. The first request tells Foyer's address. */
export function demoSignIn({ socket, state }: Context, issuer: string): SignIn {
  const { base, path } = state.site.url;
  const address = socket.localAddress ?? "localhost";
  const host = isIPv6(address) ? `[${address}]` : address;
  return createSignIn({
    foyerURL: base,
    // Inside a container, FOYER_URL may lead nowhere.
    internalURL: `http://${host}:${socket.localPort}${path}`,
    clientID: "demo",
    appURL: `${base}/demo`,
    issuer,
    // The demo reads the account for each page anyway, which tells whether the token has ended.
    recheckAfter: Number.POSITIVE_INFINITY,
  });
}
