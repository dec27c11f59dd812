// Makes random programs that end, and whose output does not depend on the order in which threads run.

import { seeded } from "./kernel.ts";

export function randomProgram(seed) {
  const random = seeded(seed);
  const pick = (...choices) => {
    const choice = choices[random(choices.length)];
    return typeof choice === "function" ? choice() : choice;
  };
  const some = (make, most, separator = " ") =>
    Array.from({ length: 1 + random(most) }, make).join(separator);
  const name = () => pick("a", "b", "c", "unset");
  const counter = () => pick("i", "j");
  let [depth, loops, functions] = [0, 0, 0];
  /** Deeper down, only the simple kind is made. */
  const nested = (make, simple) => {
    if (depth >= 3) return simple();
    depth++;
    const text = make();
    depth--;
    return text;
  };

  const number = () => pick(() => `${random(20)}`, counter, "$#", "$?", "0x1f", "${#a}");
  const operator = () => pick("+", "-", "*", "<", "==", "&&", "||", "&", "^", ">=", "!=");
  const arithmetic = () =>
    nested(() =>
      pick(
        number,
        () => `${arithmetic()} ${operator()} ${arithmetic()}`,
        () => `(${arithmetic()}) ${pick("/", "%", "<<")} ${1 + random(5)}`,
        () => `${pick("-", "!", "~")}(${arithmetic()})`,
        () => `(${counter()} ${pick("=", "+=", "*=")} ${arithmetic()})`,
        () => `(${arithmetic()} ? ${arithmetic()} : ${arithmetic()})`,
      ), number);

  const pattern = () =>
    some(() => pick("*", "?", "x", "y", "[xy]", "[!x]", '"*"', ":", "' '", '"$b"'), 2, "");
  const variable = () => pick(() => `\${${name()}}`, "${1}", "${2}", "$#", "$?", () => `\${#${name()}}`);
  const expansion = () =>
    nested(() =>
      pick(
        variable,
        variable,
        "$*",
        () => `\${${name()}${pick(":-", "-", ":+", "+")}${pick("x", "x y", "", variable, '"y  x"')}}`,
        () => `\${${name()}${pick("%", "%%", "#", "##")}${pattern()}}`,
        () => `$((${arithmetic()}))`,
        () => `$( ${list()} )`,
      ), variable);
  const text = () => pick("x", "y", "x:y", "'x  y'", '""', "\\ ", "' :x'", '"y: "', "xyx");
  const word = () => some(() => pick(text, expansion, () => `"${expansion()}"`), 2, "");
  // dash forgets to split what follows "$@" in the same word.
  const argument = () => pick(word, word, word, word, word, () => pick("$@", '"$@"', 'x"$@"y'));

  const condition = () =>
    pick(
      "true",
      "false",
      () => `[ "${variable()}" ${pick("=", "!=")} "${variable()}" ]`,
      () => `[ "$((${arithmetic()}))" -gt 3 ]`,
    );
  const print = () => `printf '<%s>' ${some(argument, 3)}`;
  const simple = () =>
    pick(
      print,
      print,
      () => `echo ${argument()} $?`,
      () => `${pick("a", "b", "c")}=${argument()}`,
      () => `${pick("a", "b", "c")}=${argument()}`,
      condition,
      () => `set -- ${some(argument, 3)}`,
      () => functions > 0 ? `f${random(functions)} ${argument()}` : "true",
      () => loops > 0 ? `${pick("break", "continue")} ${1 + random(2)}` : "false",
      () =>
        pick(
          "IFS=:",
          "IFS=' :'",
          "unset IFS",
          "unset a",
          "set -e",
          "set +e",
          "{ [ $# = 0 ] || shift; }",
          `exit ${random(3)}`,
        ),
    );
  const body = () => {
    loops++;
    const made = list();
    loops--;
    return made;
  };
  let files = 0;
  const statement = () =>
    nested(() =>
      pick(
        simple,
        simple,
        simple,
        () =>
          `if ${list()}; then ${list()}; ${
            pick("", () => `elif ${condition()}; then ${list()}; `)
          }else ${list()}; fi`,
        () => `for ${pick("a", "b")} in ${some(argument, 2)}; do ${body()}; done`,
        () => {
          const left = `n${depth}_${functions}`;
          return `{ ${left}=3; ${
            pick(`while [ $((${left} -= 1)) != 0 ]`, `until [ $((${left} -= 1)) = 0 ]`)
          }; do ${body()}; done; }`;
        },
        () => `case ${argument()} in ${some(() => `${pattern()}) ${list()};;`, 3)} esac`,
        () => `{ ${list()}; }`,
        () => `( ${list()} )`,
        () => `{ { ${list()}; } | ${pick("cat", "sort", "wc -c", '{ a=$(cat); echo "$a"; }')}; }`,
        () => `( ${list()} ) ${pick(">", ">>")} out${++files}`,
        () => `{ { ${list()}; } & wait $!; }`,
        () => `{ cat <<END\n${variable()} 'x' \\$a $((${number()}))\nEND\n}`,
      ), simple);
  const chain = () => some(() => pick("", "", "", "", "! ") + statement(), 2, pick(" && ", " || ", " &&\n"));
  const list = () => some(chain, 2, pick("; ", "\n"));

  const lines = ["a=x; b='y x'; i=2"];
  for (; functions < 2; functions++) {
    lines.push(
      `f${functions}() { local ${pick("a", "c=x", "b=$1")}; ${list()}; ${pick("return", "return 2", ":")}; }`,
    );
  }
  return [...lines, ...Array.from({ length: 4 }, list), ""].join("\n");
}
