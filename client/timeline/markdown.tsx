// A lesson's note. It is built from the tokens of its Markdown, so no HTML in it is ever parsed, and it has no link
// or image that could make a request.

import { Lexer, type MarkedToken, type Token } from "marked";
import { type ComponentChildren, createElement, type JSX } from "preact";
import { useMemo } from "preact/hooks";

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
};

export function Markdown({ text }: { text: string }): JSX.Element {
  return <>{useMemo(() => nodesOf(Lexer.lex(text)), [text])}</>;
}

function nodesOf(tokens: Token[]): ComponentChildren {
  return (tokens as MarkedToken[]).map((token) => {
    if (token.type === "list") {
      const start = token.start || undefined;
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
    if (token.type === "html" && token.text.startsWith("<!--")) return null;
    const text = "text" in token ? token.text : null;
    const inner = "tokens" in token && token.tokens ? nodesOf(token.tokens) : text;
    return token.type in ELEMENTS ? createElement(ELEMENTS[token.type], {}, inner) : inner;
  });
}
