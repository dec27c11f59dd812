// xterm and CodeMirror write CSS into <style> elements, and xterm into `style` attributes too. A strict
// Content-Security-Policy forbids both. It allows the same rules through the CSS object model, so they are led there.

// xterm sets the attribute on the spans of selected text, at any time.
HTMLSpanElement.prototype.setAttribute = function (name, value): void {
  if (name === "style") this.style.cssText = value;
  else Element.prototype.setAttribute.call(this, name, value);
};

/** Runs `open`, in which a library makes all of its <style> elements. Returns what removes their rules. */
export function withAdoptedStyles(open: () => void): () => void {
  const sheets: CSSStyleSheet[] = [];
  const create = document.createElement.bind(document);

  function createStyle(): HTMLElement {
    const sheet = new CSSStyleSheet();
    sheets.push(sheet);
    document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
    return Object.defineProperty(create("template"), "textContent", { set: (css) => sheet.replaceSync(css) });
  }

  // The option `documentOverride` would be neater, but xterm's scrollbar and rows ignore it.
  document.createElement = (tag: string) => tag === "style" ? createStyle() : create(tag);
  try {
    open();
  } finally {
    Reflect.deleteProperty(document, "createElement");
  }
  return () => {
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((sheet) => !sheets.includes(sheet));
  };
}
