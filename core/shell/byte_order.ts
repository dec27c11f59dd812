// Compares bytes as the C locale does.

/** How many bytes the two have in common at their start. */
export function commonLength(a: Uint8Array, b: Uint8Array): number {
  const shorter = Math.min(a.length, b.length);
  let at = 0;
  while (at < shorter && a[at] === b[at]) at++;
  return at;
}

/** Negative if `a` comes first, positive if `b` does, and 0 if they are the same. */
export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const at = commonLength(a, b);
  return at < a.length && at < b.length ? a[at] - b[at] : a.length - b.length;
}
