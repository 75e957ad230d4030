import type { KoaContextWithOIDC } from "oidc-provider";

/** The library leaves two answers as plain text, on which a client like oidc-client-ts throws. */
export function completeJsonAnswer(inner: KoaContextWithOIDC): void {
  if (inner.oidc?.route === "revocation" && inner.status === 200) {
    inner.body = {};
  } else if (inner.status === 404 && !inner.body) {
    inner.status = 404;
    inner.body = {
      error: "invalid_request",
      error_description: `No endpoint at this path accepts ${inner.method}. The discovery document lists all endpoints.`,
    };
  }
}
