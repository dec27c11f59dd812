// What Deno 2.7 can run, but its TypeScript does not know yet.

interface Uint8Array {
  toBase64(): string;
  toHex(): string;
}

interface Uint8ArrayConstructor {
  fromBase64(text: string): Uint8Array<ArrayBuffer>;
  fromHex(text: string): Uint8Array<ArrayBuffer>;
}

interface RegExpConstructor {
  escape(text: string): string;
}

declare function setImmediate(callback: (...args) => void);
