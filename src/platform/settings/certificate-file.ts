import { X509Certificate } from "node:crypto";
import { causeOf, OperatorError } from "../operator-error.ts";
import { readBytes } from "../read-bytes.ts";
import { decodeLeniently, MAX_TEXT_BYTES } from "../text-file.ts";

const PEM = /-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----/g;

/**
 * Reads PEM as any editor saves it, or one certificate in DER, as Windows exports it. Node would
 * skip what it cannot parse in silence, and then trust nobody.
 */
export function readCertificateFile(setting: string, path: string): string[] {
  let bytes: Buffer;
  try {
    bytes = readBytes(path, MAX_TEXT_BYTES);
  } catch (error) {
    throw new OperatorError(`${setting}: ${causeOf(error)}`);
  }
  const text = decodeLeniently(bytes);
  const blocks = [...text.matchAll(PEM)].map(([, body = ""]) => Buffer.from(body, "base64"));
  try {
    return (blocks.length > 0 ? blocks : [bytes]).map((der) => new X509Certificate(der).toString());
  } catch {
    throw new OperatorError(
      `${setting}: ${path} holds no certificate, or a damaged one; expected PEM, beginning with -----BEGIN CERTIFICATE-----`,
    );
  }
}
