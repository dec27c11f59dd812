// A part of the page that is fetched on first use.

export function fetched<Module>(code: Promise<Module>, part = "that part of the page"): Promise<Module> {
  return code.catch(() => {
    throw new Error(`Cannot fetch ${part} from the server. Reload the page, and try again.`);
  });
}
