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
      return createElement(
        token.ordered ? "ol" : "ul",
        { start: token.start || undefined },
        nodesOf(token.items),
      );
    }
    if (token.type === "table") {
      const rows = [token.header, ...token.rows].map((cells) =>
        createElement(
          "tr",
          {},
          cells.map(({ header, tokens }) => createElement(header ? "th" : "td", {}, nodesOf(tokens))),
        )
      );
      return createElement("table", {}, createElement("tbody", {}, rows));
    }
    if (token.type === "html" && token.text.startsWith("<!--")) return null;
    const inner = "tokens" in token && token.tokens
      ? nodesOf(token.tokens)
      : "text" in token
      ? token.text
      : null;
    return token.type in ELEMENTS ? createElement(ELEMENTS[token.type], {}, inner) : inner;
  });
}
