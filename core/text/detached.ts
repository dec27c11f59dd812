// A short piece of a long text keeps all of that text alive, and no budget would count it. So whatever keeps a
// piece of a user's text for longer than a command runs must keep a copy.

export function detached(text: string): string {
  return ` ${text}`.slice(1);
}
