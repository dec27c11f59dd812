// A short program in the shell's language, which `l` lists, runs and copies.

export interface Example {
  name: string;
  summary: string;
  text: string;
}

export function example(name: string, summary: string, body: string): Example {
  return { name, summary, text: `# ${summary[0].toUpperCase()}${summary.slice(1)}.\n${body}` };
}
