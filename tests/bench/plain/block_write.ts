export function blockWrite({ block, offset }, old, bytes) {
  return { block, offset, before: old.slice(offset, offset + bytes.length), after: bytes.slice() };
}
