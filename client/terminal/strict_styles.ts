// xterm writes CSS into <style> elements and `style` attributes, which a strict Content-Security-Policy
// forbids. It allows the same rules through the CSS object model, so they are led there.

/** For xterm's `documentOverride`. xterm sets the attribute on the spans of selected text. */
export const strictDocument: Document = new Proxy(document, {
  get(target, name) {
    if (name === "createElement") {
      return (tag: string) => Object.assign(target.createElement(tag), { setAttribute });
    }
    const value = Reflect.get(target, name);
    return typeof value === "function" ? value.bind(target) : value;
  },
});

function setAttribute(this: HTMLElement, name: string, value: string): void {
  if (name === "style") this.style.cssText = value;
  else Element.prototype.setAttribute.call(this, name, value);
}

/** Runs `open`, in which xterm makes all of its <style> elements. Returns what removes their rules. */
export function withAdoptedStyles(open: () => void): () => void {
  const sheets: CSSStyleSheet[] = [];
  const create = document.createElement.bind(document);

  function createStyle(): HTMLElement {
    const sheet = new CSSStyleSheet();
    sheets.push(sheet);
    document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
    return Object.defineProperty(create("template"), "textContent", { set: (css) => sheet.replaceSync(css) });
  }

  // On the real document, because xterm's scrollbar ignores `documentOverride`.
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
