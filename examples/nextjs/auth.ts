import NextAuth from "next-auth";

export const FOYER_URL = "http://localhost:3000";

declare module "next-auth" {
  interface Session {
    idToken: string;
  }
}

export const { handlers, auth, signIn, signOut } = NextAuth({
  providers: [
    {
      id: "foyer",
      name: "Foyer",
      type: "oidc",
      issuer: FOYER_URL,
      clientId: "blog",
      clientSecret: process.env.CLIENT_SECRET,
    },
  ],
  pages: { signIn: "/", error: "/" },
  callbacks: {
    async jwt({ token, account, profile }) {
      if (account && profile?.sub) {
        // Auth.js makes up a user ID of its own. The account's ID at Foyer is `profile.sub`.
        const { id_token: idToken, access_token: accessToken } = account;
        return { ...token, sub: profile.sub, idToken, accessToken };
      }
      // The session ends with the access token: after an hour, a sign-out or a block.
      const headers = { Authorization: `Bearer ${token.accessToken}` };
      const { ok } = await fetch(`${FOYER_URL}/oidc/userinfo`, { headers });
      return ok ? token : null;
    },
    session({ session, token }) {
      return { ...session, user: { ...session.user, id: token.sub }, idToken: `${token.idToken}` };
    },
  },
});
