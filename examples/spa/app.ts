// Runs in the browser. It signs in with the code flow and PKCE, and calls the API with the token.
import { type User, UserManager } from "oidc-client-ts";

const users = new UserManager({
  authority: "http://localhost:3000",
  client_id: "storefront",
  redirect_uri: "http://localhost:4001/callback",
  post_logout_redirect_uri: "http://localhost:4001/",
  resource: "https://api.shop.example/orders",
  scope: "openid email orders:read orders:refund",
  revokeTokensOnSignout: true,
});

/** The library renews the access token in time, but not while the page is closed or asleep. */
async function currentUser(): Promise<User | null> {
  const user = await users.getUser();
  return user?.expired ? users.signinSilent().catch(() => null) : user;
}

async function callApi(method: string, path: string): Promise<void> {
  const user = await currentUser();
  if (!user) {
    return users.removeUser();
  }
  const headers = { Authorization: `Bearer ${user.access_token}` };
  const response = await fetch(path, { method, headers });
  element("answer").textContent =
    `${response.status} ${JSON.stringify(await response.json(), null, 2)}`;
}

function element(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

function show(user: User | null): void {
  element("signed-out").hidden = user !== null;
  element("signed-in").hidden = user === null;
  element("email").textContent = user?.profile.email ?? "";
  element("answer").textContent = "";
}

function showError(error: Error): void {
  element("error").textContent = error.message;
}

element("sign-in").onclick = () => users.signinRedirect().catch(showError);
element("sign-out").onclick = () => users.signoutRedirect().catch(showError);
element("orders").onclick = () => callApi("GET", "/api/orders").catch(showError);
element("refund").onclick = () => callApi("POST", "/api/refunds").catch(showError);
users.events.addUserUnloaded(() => show(null));

if (location.pathname === "/callback") {
  await users.signinCallback().catch(showError);
  // A code works once, so a reload must not send it again.
  history.replaceState(null, "", "/");
}
show(await currentUser());
