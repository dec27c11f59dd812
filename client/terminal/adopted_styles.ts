// xterm writes its CSS into <style> elements, which a strict Content-Security-Policy forbids.
// It allows constructed style sheets, so xterm is given a document that makes those in their place.

export class AdoptedStyles {
  #sheets: CSSStyleSheet[] = [];

  /** For xterm's `documentOverride`. */
  readonly document: Document = new Proxy(document, {
    get: (target, name) => {
      if (name === "createElement") {
        return (tag: string) => tag === "style" ? this.#createStyle() : target.createElement(tag);
      }
      const value = Reflect.get(target, name);
      return typeof value === "function" ? value.bind(target) : value;
    },
  });

  dispose(): void {
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((sheet) =>
      !this.#sheets.includes(sheet)
    );
  }

  #createStyle(): HTMLElement {
    const sheet = new CSSStyleSheet();
    this.#sheets.push(sheet);
    document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
    return Object.defineProperty(document.createElement("template"), "textContent", {
      set: (css: string) => sheet.replaceSync(css),
    });
  }
}
