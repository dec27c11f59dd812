// A name that nothing else has. A page that came over plain HTTP has no `crypto.randomUUID`.

/** 128 random bits, safe in a URL and in a file's name. */
export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0"))
    .join("");
}
