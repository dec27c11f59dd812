// The lessons that a playground offers above its terminals, and its user's place in them.

import { effect, signal } from "@preact/signals";
import * as z from "zod/mini";
import { type LessonFile, readLesson, titleOf } from "../../core/features/lesson/script.ts";
import { escapeLine } from "../../core/text/mod.ts";
import { lessonsOf, openLesson } from "../features/lesson/feature.tsx";
import type { PageFeature } from "../page/feature.ts";
import type { Opening, Rewind } from "../page/rewind.ts";
import { plainHeading } from "../timeline/markdown.tsx";
import { session } from "../ui/storage.ts";
import { Button, Tool } from "../ui/widgets.tsx";

const Bookmark = z.object({ lesson: z.int(), step: z.int(), isOnShow: z.boolean() });
type Bookmark = z.infer<typeof Bookmark>;

export class LessonShelf {
  readonly #lessons: LessonFile[];
  /** The tab keeps the bookmark there. */
  readonly #item: string;
  #bookmark: Bookmark;

  constructor(lessons: LessonFile[], { item, opensFirst }: { item: string; opensFirst: boolean }) {
    this.#lessons = lessons;
    this.#item = item;
    this.#bookmark = session.read(item, Bookmark) ?? { lesson: 0, step: 0, isOnShow: opensFirst };
  }

  /** For a page that has just been loaded. */
  async resume(rewind: Rewind): Promise<void> {
    const { lesson, isOnShow } = this.#bookmark;
    if (isOnShow) await this.#open(lesson, rewind, { takesKeyboard: self === top });
  }

  readonly feature: PageFeature = ({ rewind }) => {
    const isShown = signal(true);
    const titles = this.#lessons.map((lesson) =>
      escapeLine(plainHeading(titleOf(lesson, readLesson(lesson.bytes))))
    );
    this.#follow(rewind);
    return {
      aboveTerminals: () =>
        isShown.value && (
          <nav class="panel shelf" aria-label="Lessons">
            <div class="row wrap">
              {titles.length > 1 && <b>Lessons</b>}
              {titles.map((title, i) => (
                <Button
                  key={i}
                  label={title}
                  icon="book"
                  onClick={() => this.#open(i, rewind)}
                />
              ))}
            </div>
            <Tool label="Hide the lessons" icon="close" onClick={() => isShown.value = false} />
          </nav>
        ),
    };
  };

  async #open(index: number, rewind: Rewind, opening?: Opening): Promise<void> {
    const { lesson, step } = this.#bookmark;
    await openLesson(this.#lessons[index], rewind, opening);
    if (lesson === index && step > 0 && rewind.controls.playback.peek()) await rewind.controls.goTo(step);
  }

  #follow({ controls }: Rewind): void {
    let wasOnShow = false;
    effect(() => {
      const playback = controls.playback.value;
      const lesson = this.#lessons.indexOf(lessonsOf.get(playback!)!);
      if (lesson >= 0) this.#bookmark = { lesson, step: playback!.position.value, isOnShow: true };
      else if (wasOnShow) this.#bookmark.isOnShow = false;
      wasOnShow = lesson >= 0;
      session.set(this.#item, JSON.stringify(this.#bookmark));
    });
  }
}
