export const FORMATS = [
  "auth0",
  "authelia",
  "authjs",
  "better-auth",
  "clerk",
  "cognito",
  "django",
  "entrecode",
  "firebase",
  "htpasswd",
  "keycloak",
  "okta",
  "supabase",
  "wordpress",
  "csv",
  "foyer",
] as const;

export type Format = (typeof FORMATS)[number];
