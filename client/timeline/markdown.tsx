// A lesson's notes and headings. They are built from the tokens of their Markdown, so no HTML in them becomes an
// element of the page, and they have no link or image that could make a request.

import { Lexer, type MarkedToken, type Token } from "marked";
import { type ComponentChild, type ComponentChildren, createElement, type JSX, toChildArray } from "preact";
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

const HARMLESS_TAG = /^<(\/?)(b|code|del|em|i|ins|kbd|mark|s|samp|small|strong|sub|sup|u|var)\s*>$/i;
/** Drawing takes a call for each level. */
const MOST_OPEN_TAGS = 32;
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
  return toChildArray(nodes).map((node) => {
    if (typeof node !== "object") return node;
    // Without its mark, 2<sup>10</sup> would read as 210.
    return (node.type === "br" ? " " : node.type === "sup" ? "^" : "") + textOf(node.props.children);
  }).join("");
}

/** A tag counts once it is closed. Until then it is text, as in "the <i> of the loop". */
function nodesOf(tokens: Token[]): ComponentChild[] {
  const nodes: ComponentChild[] = [];
  const opened: { name: string; at: number }[] = [];
  for (const token of tokens as MarkedToken[]) {
    const [, slash, name] = token.type === "html" && token.raw.toLowerCase().match(HARMLESS_TAG) || [];
    const depth = slash ? opened.findLastIndex((tag) => tag.name === name) : -1;
    if (depth >= 0) {
      const [{ at }] = opened.splice(depth);
      nodes.push(createElement(name, {}, nodes.splice(at).slice(1)));
    } else {
      if (name && !slash && opened.length < MOST_OPEN_TAGS) opened.push({ name, at: nodes.length });
      nodes.push(nodeOf(token));
    }
  }
  return nodes;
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
    if (token.raw.startsWith("<!--")) return null;
    return /^<br\s*\/?>$/i.test(token.raw) ? <br /> : token.raw;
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
