// Where an authorization may return to: a site, or a native app by one of the ways of RFC 8252, 7.

/** A browser acts on these itself, so no app can claim them. */
const BROWSER_SCHEME =
  /^(?:about|blob|chrome|content|data|file|filesystem|ftps?|intent|jar|javascript|mailto|resource|sms|tel|vbscript|view-source|wss?)$/i;
/** `http` and `https`, their misspellings, and the schemes that open a site in another browser. */
const WEB_SCHEME =
  /(?:^|-)h+t+p+s*$|^(?:brave|firefox|googlechromes?|microsoft-edge|opera(?:gx)?)(?:-|$)/i;

const LOOPBACK = /^(http:\/\/(?:127\.0\.0\.1|\[::1\]|localhost))(?::(\d{1,5}))?((?:[/?].*)?)$/s;

/** Like `com.example.app:/back`. The slash tells it from a host with a port. */
export function hasPrivateScheme(uri: string): boolean {
  const scheme = /^([a-z][a-z\d+.-]*):\/[!-~]*$/i.exec(uri)?.[1];
  return !!scheme && !BROWSER_SCHEME.test(scheme) && !WEB_SCHEME.test(scheme) && URL.canParse(uri);
}

export function isLoopbackUri(uri: string): boolean {
  return withoutPort(uri) !== undefined;
}

/** Whether it leads to a program on the person's own device, and not to a site. */
export function isNativeUri(uri: string): boolean {
  return hasPrivateScheme(uri) || isLoopbackUri(uri);
}

/** To the letter, but for the port at the person's own machine, where an app takes any that is free. */
export function isAmongRedirectUris(registered: string[], uri: string): boolean {
  const portless = withoutPort(uri);
  return registered.some((one) => one === uri || (!!portless && withoutPort(one) === portless));
}

function withoutPort(uri: string): string | undefined {
  const [, origin, port = "80", rest = ""] = LOOPBACK.exec(uri) ?? [];
  return origin && Number(port) <= 65_535 ? `${origin}/${rest.replace(/^\//, "")}` : undefined;
}
