// The lessons that a playground offers, above its terminals.

import { signal } from "@preact/signals";
import { type LessonFile, readLesson, titleOf } from "../../core/features/lesson/script.ts";
import { escapeLine } from "../../core/text/mod.ts";
import { openLesson } from "../features/lesson/feature.tsx";
import type { PageFeature } from "../page/feature.ts";
import { plainHeading } from "../timeline/markdown.tsx";
import { Button, Tool } from "../ui/widgets.tsx";

export function lessonShelf(lessons: LessonFile[]): PageFeature {
  const titles = lessons.map((lesson) => escapeLine(plainHeading(titleOf(lesson, readLesson(lesson.bytes)))));
  return ({ rewind }) => {
    const isShown = signal(true);
    return {
      aboveTerminals: () =>
        isShown.value && (
          <nav class="panel shelf" aria-label="Lessons">
            <div class="row wrap">
              <b>{lessons.length > 1 ? "Lessons" : "Lesson"}</b>
              {lessons.map((lesson, i) => (
                <Button
                  key={i}
                  label={titles[i]}
                  icon="book"
                  onClick={() => openLesson(lesson, rewind)}
                />
              ))}
            </div>
            <Tool label="Hide the lessons" icon="close" onClick={() => isShown.value = false} />
          </nav>
        ),
    };
  };
}
