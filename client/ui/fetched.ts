// A part of the page that is fetched on first use.

export function fetched<Module>(code: Promise<Module>): Promise<Module> {
  return code.catch(() => {
    throw new Error("Cannot fetch that part of the page from the server. Reload the page, and try again.");
  });
}
