// A lesson's notes and headings. They are built from the tokens of their Markdown, so no HTML in them becomes an
// element of the page, and they have no link or image that could make a request.

import { Lexer, type MarkedToken, type Token } from "marked";
import { type ComponentChildren, createElement, type JSX, toChildArray } from "preact";
import { useMemo } from "preact/hooks";
import { escapeText } from "../../core/text/mod.ts";

const ELEMENTS: Record<string, string> = {
  paragraph: "p",
  heading: "h2",
  blockquote: "blockquote",
  strong: "b",
  em: "i",
  del: "s",
  list_item: "li",
  code: "pre",
  codespan: "code",
  br: "br",
  hr: "hr",
};

const ENTITY = /&(?:#\d{1,7}|#x[\da-f]{1,6}|[a-z][a-z\d]{1,31});/gi;

export function Note({ text }: { text: string }): JSX.Element {
  return (
    <section class="panel note" aria-label="Note" tabIndex={0}>
      {useMemo(() => nodesOf(Lexer.lex(text)), [text])}
    </section>
  );
}

/** For places that take no markup, such as a list's option and the window's title. */
export function plainHeading(markdown: string): string {
  return textOf(nodesOf(Lexer.lex(`# ${markdown}`))).replace(/[\n\t]/g, " ");
}

function textOf(nodes: ComponentChildren): string {
  return toChildArray(nodes).map((node) => typeof node === "object" ? textOf(node.props.children) : node)
    .join("");
}

function nodesOf(tokens: Token[]): ComponentChildren {
  return (tokens as MarkedToken[]).map(nodeOf);
}

function nodeOf(token: MarkedToken): ComponentChildren {
  if (token.type === "list") {
    const start = token.ordered ? token.start : undefined;
    return createElement(token.ordered ? "ol" : "ul", { start }, nodesOf(token.items));
  }
  if (token.type === "table") {
    const rows = [token.header, ...token.rows].map((cells, row) => (
      <tr key={row}>
        {cells.map(({ header, tokens }) => createElement(header ? "th" : "td", {}, nodesOf(tokens)))}
      </tr>
    ));
    return createElement("table", {}, <tbody>{rows}</tbody>);
  }
  if (token.type === "checkbox") {
    return <input type="checkbox" disabled checked={token.checked} aria-label="Done" />;
  }
  if (token.type === "html") {
    // A line that starts with a tag is prose like any other.
    if (token.block) return <p>{nodesOf(Lexer.lexInline(token.text.trim()))}</p>;
    return token.raw.startsWith("<!--") ? null : token.raw;
  }
  // Its `text` has some of the entities decoded already.
  if (token.type === "text" && !token.tokens) return token.raw.replace(ENTITY, decoded);
  const text = "text" in token ? token.text : null;
  const inner = "tokens" in token && token.tokens ? nodesOf(token.tokens) : text;
  return token.type in ELEMENTS ? createElement(ELEMENTS[token.type], {}, inner) : inner;
}

/** The browser knows every name. Outside of an attribute it would also take the `&not` of an unknown `&notes;`. */
function decoded(entity: string): string {
  const inert = document.createElement("template");
  inert.innerHTML = `<i title="${entity}"></i>`;
  return escapeText(inert.content.firstElementChild!.getAttribute("title")!);
}
