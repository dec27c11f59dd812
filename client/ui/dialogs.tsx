// Questions in a modal dialog, and brief messages in a corner.

import { type Signal, signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { escapeText } from "../../core/text/mod.ts";
import { Button, classes, Icon, Submit, Tool, VERBATIM } from "./widgets.tsx";

const MESSAGE_MS = 5_000;
const FAILURE_MS = 15_000;
const MOST_MESSAGES = 4;

interface Query<Choice extends string = string> {
  title: string;
  body?: ComponentChildren;
  /** The labels of the buttons beside the one that dismisses it. The last is the main one. */
  choices?: Partial<Record<Choice, string>>;
  dismiss?: string;
  isDangerous?: boolean;
}

interface OpenQuery<Choice extends string = string> extends Query<Choice> {
  id: number;
  answer(choice: Choice | undefined): void;
}

const questions = signal<OpenQuery[]>([]);
const messages = signal<{ id: number; text: string; isFailure: boolean }[]>([]);
const tasks = signal<{ id: number; text: string; done: Signal<number> }[]>([]);
let lastId = 0;

/** Resolves with the choice, or with undefined if it was dismissed. Questions wait their turn. */
export function ask<Choice extends string>(question: Query<Choice>): Promise<Choice | undefined> {
  const { promise, resolve } = Promise.withResolvers<Choice | undefined>();
  const open: OpenQuery<Choice> = { ...question, id: ++lastId, answer: resolve };
  return whileListed<OpenQuery, Choice | undefined>(questions, open, promise);
}

function whileListed<Item, T>(list: Signal<Item[]>, item: Item, work: Promise<T>): Promise<T> {
  list.value = [...list.value, item];
  return work.finally(() => list.value = list.value.filter((other) => other !== item));
}

/** Good news fades soon, and a failure later. A list of failures stays until it is dismissed. */
export function tell(text: string, { isFailure = false } = {}): void {
  const id = ++lastId;
  const older = messages.value.filter((other) => other.text !== text);
  const isCrowded = older.length >= MOST_MESSAGES;
  const oldest = older.find((other) => !other.isFailure) ?? older[0];
  messages.value = [...older.filter((other) => !isCrowded || other !== oldest), { id, text, isFailure }];
  if (!text.includes("\n")) setTimeout(() => forget(id), isFailure ? FAILURE_MS : MESSAGE_MS);
}

/** Shows a bar for as long as `work` takes. The work says what share of it is done, from 0 to 1. */
export function withProgress<T>(
  text: string,
  work: (onProgress: (done: number) => void) => Promise<T>,
): Promise<T> {
  const task = { id: ++lastId, text, done: signal(0) };
  return whileListed(tasks, task, work((done) => task.done.value = done));
}

/** For when the user has moved on to other files. */
export function forgetFailures(): void {
  messages.value = messages.value.filter(({ isFailure }) => !isFailure);
}

/** Does something that the user asked for, and tells them if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    tell(messageOf(error), { isFailure: true });
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function forget(id: number): void {
  messages.value = messages.value.filter((message) => message.id !== id);
}

export function Dialogs(): JSX.Element {
  const [question] = questions.value;
  return (
    <>
      {question && <Dialog key={question.id} {...question} />}
      <div class="messages" role="status">
        {messages.value.map(({ id, text, isFailure }) => (
          <div key={id} class={classes("row message", isFailure && "failure")}>
            <Icon name={isFailure ? "warning" : "check"} />
            <p tabIndex={text.includes("\n") ? 0 : undefined}>{escapeText(text)}</p>
            <Tool
              label="Dismiss"
              icon="close"
              onClick={() =>
                forget(id)}
            />
          </div>
        ))}
        {tasks.value.map(({ id, text, done }) => (
          <label key={id} class="row message task">
            {text}
            <progress value={done.value} />
          </label>
        ))}
      </div>
    </>
  );
}

function Dialog(
  { title, body, choices = {}, dismiss = "Cancel", isDangerous, answer }: OpenQuery,
): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current!.showModal(), []);
  const close = (choice: string) => dialog.current!.close(choice);
  const mainLook = isDangerous ? "danger" : "primary";
  return (
    <dialog
      ref={dialog}
      aria-labelledby="question"
      onClose={() => answer(dialog.current?.returnValue || undefined)}
    >
      <form method="dialog" {...VERBATIM}>
        <h2 id="question">{title}</h2>
        {typeof body === "string" ? <p>{body}</p> : body}
        <div class="row wrap choices">
          <Button label={dismiss} onClick={() => close("")} />
          {Object.entries(choices).map(([choice, label], i, { length }) => (
            <Submit
              key={choice}
              label={label!}
              look={i === length - 1 ? mainLook : ""}
              onSubmit={() => close(choice)}
            />
          ))}
        </div>
      </form>
    </dialog>
  );
}
