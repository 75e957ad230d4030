import { startPostgres } from "./postgres-server.ts";

export default async function setup(project) {
  const given = process.env.TEST_DATABASE_URL;
  const server = given ? { url: given, stop() {} } : await startPostgres({ isDurable: false });
  project.provide("postgresUrl", server.url);
  return () => server.stop();
}
