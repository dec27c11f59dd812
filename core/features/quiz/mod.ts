// Exercises: questions that are made from a seed, and whose answers come from running a private kernel.

export { askExercise, askToGoOn } from "./ask.ts";
export type { ExerciseId, Verdict } from "./exercise.ts";
export { difficultyOf, USUAL_COUNT } from "./make.ts";
export { type Topic, TOPICS } from "./topics.ts";
