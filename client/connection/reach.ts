// Who else can open a link.

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;

export function isOnThisComputer(link: string): boolean {
  const { protocol, hostname } = new URL(link);
  return protocol === "file:" || LOOPBACK.test(hostname);
}
