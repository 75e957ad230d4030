import { randomBytes } from "node:crypto";

// The IDs of clients that no operator has registered. An operator's can have neither `@` nor `/`.

const MAX_DOCUMENT_URL_LENGTH = 300;

/** No colon: the ID is the user name in Basic authentication. */
export function newRegistrationId(): string {
  return `app@${randomBytes(16).toString("hex")}`;
}

export function isSelfRegisteredId(clientID: string): boolean {
  return /^app@[\da-f]{32}$/.test(clientID) || isDocumentUrl(clientID);
}

/** The address of a client ID metadata document: https, with a path, and spelt in the one plain way. */
export function isDocumentUrl(clientID: string): boolean {
  const url = clientID.length <= MAX_DOCUMENT_URL_LENGTH ? URL.parse(clientID) : null;
  return (
    url?.protocol === "https:" &&
    url.pathname !== "/" &&
    url.origin + url.pathname + url.search === clientID
  );
}
