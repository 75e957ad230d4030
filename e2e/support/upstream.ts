import { apiAt, pathOf } from "./api.ts";

/** Goes to a provider and allows the sign-in there, or cancels it. Stops before the callback. */
export async function visitProvider(foyer, path, profile, headers = {}) {
  const departure = await foyer.get(path, headers);
  const choice = profile ? { profile: JSON.stringify(profile) } : { cancel: "1" };
  const { location } = await apiAt("").postForm(departure.location, choice);
  return { callback: pathOf(location), cookie: cookiesOf(departure) };
}

/** To the provider and back. The answer is that of Foyer's callback. */
export async function signInWith(foyer, profile, { query = "", headers } = {}) {
  const provider = "id" in profile ? "facebook" : "google";
  const path = `/auth/${provider}?clientID=shop${query}`;
  const { callback, cookie } = await visitProvider(foyer, path, profile, headers);
  return foyer.get(callback, { cookie });
}

export function cookiesOf(response) {
  return response.cookies.map((cookie) => cookie.split(";")[0]).join("; ");
}
