// Shows what the server says: output, errors, notices and the welcome.

import { type Signal, signal } from "@preact/signals";
import { ChangeNotices } from "../../core/inspect/change_notices.ts";
import { isMadeUp } from "../../core/inspect/views.ts";
import type { Change, Output, Welcome } from "../../core/protocol/frames.ts";
import { escapeLine, some } from "../../core/text/mod.ts";
import { wrap } from "../../core/text/wrap.ts";
import type { Screen } from "./screen.ts";
import type { Span, Style } from "./style.ts";

/** Where prose may break: not within `thread 1`, nor within a short command in backquotes. */
const BREAK = /(?<!thread(?= \d)|`\w+(?= \w+`)) (?! )/;

/** How long a background job's unfinished line waits for its rest. */
const REST_OF_LINE_MS = 100;

/** A command that has printed more than this is a flood, whose rest nobody wants after Ctrl-C. */
const FLOOD = 32 * 1024;

const ROLES = { operator: "the operator", member: "a member", viewer: "a viewer, who can only read" };

export class Printer {
  /** The operator links that it has kept off the projector. Each gets a button that copies it. */
  readonly withheldLinks: Signal<string[]> = signal([]);
  #printedLinks: string[] = [];
  /** The next private output has this one. */
  #comingLink: string | undefined;
  #screen: Screen;
  #changes = new ChangeNotices((line) => this.notice(line, "change"));
  #unfinished = "";
  #timer: ReturnType<typeof setTimeout> | undefined;
  #hasGreeted = false;
  #isProjected = false;
  #lastNotice = "";
  #command = { printed: 0, isDropped: false };

  constructor(screen: Screen) {
    this.#screen = screen;
  }

  /** One whose first command is waiting, as from a homework link, is not told what else to type. */
  welcome({ name, tid, pid, role, resumed, following }: Welcome, { hasCommand = false } = {}): void {
    const thread = `thread ${tid}${pid < 0 ? "" : `, a child of thread ${pid}`}`;
    if (this.#hasGreeted) {
      if (!resumed) this.notice(`You have a new thread: ${thread}.`);
      return;
    }
    this.#hasGreeted = true;
    const label = resumed ? "Still open or watched" : "Inherited, already open";
    const files = following.length > 0 ? ` ${label}: ${some(following.map(escapeLine))}.` : "";
    const [command, purpose] = role === "viewer" ? ["ls", "list the files"] : ["tour", "be shown around"];
    const advice = isMadeUp(name)
      ? `Your name? Type \`name Ada\`. Then \`${command}\` or \`help\`.\n`
      : `Type \`${command}\` to ${purpose}, or \`help\`.\n`;
    const isTouched = globalThis.matchMedia?.("(pointer: coarse), (max-width: 480px)").matches;
    this.#screen.printLines(
      { text: "ThreadOS Live\n", style: "prompt" },
      this.#prose(
        `You are ${escapeLine(name)}, ${ROLES[role]}, ${resumed ? "back " : ""}in ${thread}.${files}\n`,
        "plain",
      ),
      ...this.#prose(hasCommand ? "" : advice, "plain").text.split("`").map((text, i): Span => ({
        text,
        style: i % 2 === 1 ? "accent" : "plain",
      })),
      this.#prose(`${isTouched ? "" : "Esc, then Tab, leaves the terminal.\n"}\n`, "muted"),
    );
  }

  /** What another terminal has shown takes the place of the greeting. */
  goOnFrom(shown: Span[]): void {
    this.#screen.clear({ scrollback: true });
    for (const [i, span] of shown.entries()) {
      if (span.style !== "plain" && span.style !== shown[i - 1]?.style) this.#screen.endLine();
      this.#screen.print(
        span.style === "muted" || span.style === "error" ? this.#prose(span.text, span.style) : span,
      );
    }
  }

  output({ id, stdout = "", stderr = "", info, remark = "", isPrivate, action }: Output): void {
    if (isPrivate) [stdout, stderr] = [this.#guardLink(stdout), this.#guardLink(stderr)];
    if (action?.kind === "operatorLink") this.#comingLink = action.url;
    const aside = this.#prose(stderr, info ? "remark" : "error");
    if (id === undefined) {
      return this.#background(stdout, [aside, this.#prose(remark, "remark")]);
    }
    this.#command.printed += stdout.length;
    if (!this.#command.isDropped) this.#screen.print({ text: stdout, style: "plain" });
    if (stdout && stderr) this.#screen.endLine();
    this.#screen.print(aside);
    if (remark) this.#screen.printLines(this.#prose(remark, "remark"));
  }

  /** For Ctrl-C. As on a tty, what is not drawn yet is lost, and so is what is still on its way. */
  dropFlood(): void {
    this.#command.isDropped = this.#command.printed > FLOOD;
    this.#screen.dropBacklog();
  }

  endCommand(): void {
    this.#command = { printed: 0, isDropped: false };
  }

  changes(changes: Change[], following: string[]): void {
    this.#changes.add(changes, following, { isOwnOnly: this.#isProjected });
  }

  /** A terminal that a class watches tells only of the files that it has open or watches, and shows no operator link. */
  setProjected(isProjected: boolean): void {
    this.#isProjected = isProjected;
    if (!isProjected || this.#printedLinks.length === 0) return;
    this.withheldLinks.value = [...this.withheldLinks.peek(), ...this.#printedLinks.splice(0)];
    this.#screen.clear({ scrollback: true });
    this.notice("This terminal was cleared, since it showed an operator link. The button below copies it.");
  }

  notice(text: string, style: Style = "accent"): void {
    this.#lastNotice = text;
    this.#screen.printLines(this.#prose(`• ${text}`, style));
  }

  /** The server may have given the reason already, as a notice. */
  ending(reason: string): void {
    if (reason !== this.#lastNotice) this.notice(reason);
  }

  error(text: string): void {
    this.#screen.printLines(this.#prose(text, "error"));
  }

  /** Shows whatever is being held back, so that it does not seem to follow from the next command. */
  flush(): void {
    this.#changes.flush();
    this.#finishLine();
  }

  dispose(): void {
    this.#changes.dispose();
    clearTimeout(this.#timer);
  }

  /** What to print of some private output. */
  #guardLink(output: string): string {
    const url = this.#comingLink;
    if (!url || !output.includes(url)) return output;
    this.#comingLink = undefined;
    if (this.#isProjected) this.withheldLinks.value = [...this.withheldLinks.peek(), url];
    else this.#printedLinks.push(url);
    return this.#isProjected ? output.replace(url, "(the button below copies it)") : output;
  }

  /** A word that is wider than a row, such as a link, is left for xterm to wrap. */
  #prose(text: string, style: Style): Span {
    const { columns } = this.#screen;
    const rows = text.split("\n").flatMap((line) => wrap(line.split(BREAK), { columns }));
    return { text: rows.join("\n"), style };
  }

  // Only whole lines can stand above the prompt, and a frame may end anywhere.
  #background(stdout: string, others: Span[]): void {
    const text = this.#unfinished + stdout;
    const end = others.some((span) => span.text) ? text.length : text.lastIndexOf("\n") + 1;
    if (end > 0) this.#stopTimer();
    this.#unfinished = text.slice(end);
    for (const span of [{ text: text.slice(0, end), style: "plain" } as const, ...others]) {
      if (span.text) this.#screen.printLines(span);
    }
    if (this.#unfinished) this.#timer ??= setTimeout(() => this.#finishLine(), REST_OF_LINE_MS);
  }

  #finishLine(): void {
    this.#stopTimer();
    if (this.#unfinished) this.#screen.printLines({ text: this.#unfinished, style: "plain" });
    this.#unfinished = "";
  }

  #stopTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
