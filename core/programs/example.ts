// A short program in the shell's language, which `l` lists, runs and copies.

export interface Example {
  name: string;
  summary: string;
  text: string;
}

export function example(name: string, summary: string, body: string): Example {
  return { name, summary, text: `# ${summary[0].toUpperCase()}${summary.slice(1)}.\n${body}` };
}

/** Linux's w+ would empty the file under the other threads. Its r+ keeps the bytes, but creates nothing. */
export function forLinux({ text, ...example }: Example): Example {
  const keeping = text.replaceAll("open $file w+", "open $file r+");
  return { ...example, text: keeping === text ? text : keeping.replace(/^file=.*/m, "$&; touch $$file") };
}
