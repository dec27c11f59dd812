// What the frames of a card's buttons and of the lecturer's page do. They skip the queue, since a terminal may be busy.

import { SystemError } from "../../core/fs/errors.ts";
import type { ClassMessage } from "../../core/protocol/frames.ts";
import type { Session } from "../rooms/session.ts";
import type { Classroom } from "./classroom.ts";

export function handleClassFrame(message: ClassMessage, classroom: Classroom, session: Session): void {
  const lecture = classroom.lectureFor(session);
  if (message.type !== "answer") session.shell.view.requireOperator("lead the class");
  if ("card" in message && message.card !== lecture.card()?.id) {
    throw new SystemError("ESTALE", "too late: that question is over");
  }
  switch (message.type) {
    case "answer":
      return lecture.answer(message.text);
    case "hide":
      return message.bar === undefined ? lecture.end() : lecture.hide(message.bar);
    case "look":
      return classroom.presentation?.lookAt(message.viewpoint);
    case "pose":
      return lecture.ask(message.command, { isOfLesson: true });
    case "settle":
      return lecture.settle(message.revelation);
  }
}
