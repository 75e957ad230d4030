import { runCommand, serve } from "../support/command.ts";
import { startProvider } from "../support/providers.ts";
import { startSmtpServer } from "../support/smtp-server.ts";

/** Resolves to the command's output, and throws if it fails. */
export async function run(installation, words, env = {}, input = "") {
  const { code, stdout, stderr } = await runCommand(installation, words, env, input);
  if (code !== 0) {
    throw new Error(`foyer ${words.join(" ")} failed: ${stderr}`);
  }
  return stdout;
}

/** `foyer serve` on a given clock, with an SMTP server and both upstream providers of its own. */
export async function startServer(installation, settings, clock, smtpOptions = {}) {
  const smtp = await startSmtpServer(smtpOptions);
  const providers = [await startProvider("google"), await startProvider("facebook")];
  const stopOutside = () => Promise.all([smtp, ...providers].map((one) => one.stop()));
  const url = settings.FOYER_URL;
  const env = Object.assign({}, smtp.env, ...providers.map((one) => one.register(url)));
  Object.assign(env, clock.env, settings);

  const server = await serve(installation, env).catch(async (error) => {
    await stopOutside();
    throw error;
  });
  return {
    ...server,
    // Requests go to the port, but Foyer's redirects name its public address.
    url,
    env,
    clock,
    smtp,
    run: (words, input) => run(installation, words, env, input),
    stop: () => server.stop().finally(stopOutside),
  };
}
