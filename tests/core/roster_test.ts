import { describe, it } from "#bdd";
import { expect } from "#expect";
import * as fc from "fast-check";
import { zipSync } from "fflate";
import { nameKey, studentName, studentsCalled } from "../../core/features/homework/names.ts";
import { Listed, MAX_STUDENTS, RosterForm } from "../../core/features/homework/roster.ts";
import { pairUp } from "../../core/features/homework/roster_pairing.ts";
import { MAX_ROSTER_BYTES, readRoster } from "../../core/features/homework/roster_file.ts";
import { csvOf, gradebookOf } from "../../core/features/homework/sheets.ts";
import { UsageError } from "../../core/shell/errors.ts";

const RUNS = { seed: 430, numRuns: 500 };

const CANVAS = `Student,ID,SIS User ID,SIS Login ID,Section,Notes,Inodes (88),Final Score
,,,,,,Manual Posting,
    Points Possible,,,,,,5.00,(read only)
"Demo, Ana",71,00900001,ademo,OS 1,"late,
twice",4.00,80
"Demo, Ana",72,00900002,ademo2,OS 2,,,0
"D'Muster, René",73,,rmuster,OS 1,,5.00,100
"Student, Test",99,,5f0c2a,OS 1,,,0
`;

const MOODLE = `"First name",Surname,"ID number",Department,"Email address","Quiz: Inodes (Real)"
Ana,Demo,00900001,,ana@example.org,4.00
René,D'Muster,,Physics,rene@example.org,-
`;

const utf8 = (text: string) => new TextEncoder().encode(text);
const read = (text: string) => readRoster(utf8(text));
const whoIsOn = (text: string) => read(text).students.map(({ name, ids }) => [name, ids]);
const student = (name: string, ids = {}): Listed => ({ name, ids, cells: [] });
const placesOf = (known: Listed[], listed: Listed[]) =>
  pairUp(known, listed).map((found) => found ? known.indexOf(found) : null);

describe("names", () => {
  it("are one but for capitals, spaces, invisible characters, apostrophes and dashes", () => {
    const groups = [
      ["O'Brien", "O’Brien", "o´brien", " OʼBRIEN\u200b"],
      ["Zoë Ann-Lee", "Zoe\u0308\u00a0Ann–Lee", "ZOËANN‑LEE"],
      ["Zoe Ann-Lee"],
      ["Ali Weiß", "ALİ WEISS", "ali weiẞ"],
    ];
    expect(groups.map((names) => new Set(names.map(nameKey)).size)).toEqual([1, 1, 1, 1]);
    expect(new Set(groups.flat().map(nameKey)).size).toBe(groups.length);
  });

  it("are tidied or refused as a student types them", () => {
    expect(studentName(" Ana \t Demo ")).toBe("Ana Demo");
    for (const name of ["?", "Ana --all", "a".repeat(61)]) {
      expect(() => studentName(name)).toThrow(UsageError);
    }
  });
});

describe("a roster file", () => {
  it("from Canvas gives its students, and no grades or notes", () => {
    const { form, students } = read(CANVAS);
    expect(RosterForm.parse(form)).toEqual({
      kind: "canvas",
      columns: ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"],
    });
    expect(students.map(({ name }) => name)).toEqual(["Demo, Ana", "Demo, Ana", "D'Muster, René"]);
    expect(Listed.parse(students[0])).toStrictEqual({
      name: "Demo, Ana",
      ids: { canvas: "71", number: "00900001", login: "ademo" },
      cells: ["Demo, Ana", "71", "00900001", "ademo", "OS 1"],
    });
  });

  it("from Moodle gives its students", () => {
    expect(read(MOODLE).form.kind).toBe("moodle");
    expect(read(MOODLE).students[1]).toEqual({
      name: "René D'Muster",
      email: "rene@example.org",
      ids: { email: "rene@example.org" },
      cells: ["René", "D'Muster", "", "Physics", "rene@example.org"],
    });
  });

  it("is the same however it is saved", () => {
    const saved = [
      ...[";", "\t", ":"].map((delimiter) => MOODLE.replaceAll(",", delimiter)),
      `\ufeffsep=,\r\nStudents,,\r\n"Fall\r\n,,,\r\n${MOODLE.replaceAll("\n", "\r\n,,,\r\n")}`,
      MOODLE.replaceAll("\n", "\r"),
      MOODLE.replace(/.*/, (header) => header.toUpperCase()),
    ];
    for (const text of saved) expect(read(text).students).toEqual(read(MOODLE).students);
    const units = Uint16Array.from(`\ufeff${MOODLE.replaceAll(",", "\t")}`, (unit) => unit.charCodeAt(0));
    expect(readRoster(new Uint8Array(units.buffer))).toEqual(read(MOODLE));
  });

  it("may be a plain list", () => {
    const lines = {
      "Ana Demo": ["Ana Demo", {}],
      "Demo, Ana, Jr.": ["Demo, Ana, Jr.", {}],
      "2. Ana\x1b\u202eDemo": ["Ana Demo", {}],
      "a@example.org": ["a@example.org", { email: "a@example.org" }],
      '"Demo, Ana" <a@example.org>': ["Demo, Ana", { email: "a@example.org" }],
      "Ana Demo (s0042001)": ["Ana Demo", { number: "s0042001" }],
      "042;Ana Demo;a@example.org": ["Ana Demo", { number: "042", email: "a@example.org" }],
      "Student, Test": ["Student, Test", {}],
    };
    for (const [line, wanted] of Object.entries(lines)) {
      expect(whoIsOn(line)).toEqual([wanted]);
      expect(whoIsOn(`OS 1 roster\n\nName\n${line}\n`)).toEqual([wanted]);
    }
    expect(whoIsOn("No.,Name,Grade\n1,Ana Demo,A")).toEqual([["Ana Demo", {}]]);
    expect(whoIsOn("Name;Surname;ID\nAna;Demo;07")).toEqual([["Ana Demo", { number: "07" }]]);
  });

  it("is refused with the cause and the line", () => {
    const causes = [
      ["\n;;\n", "no students"],
      ["Name,Email\n", "no students"],
      ["Name,ID\nAna,007\n\nBo,7", 'line 4 has "7", as line 2 does'],
      [CANVAS.replace("00900002", "9.00E+05"), "line 6 has 9.00E+05"],
      ["Ana Demo;2,02E+09", "line 1 has 2,02E+09"],
      [`Name,ID\n${"a".repeat(251)},1`, "line 2 has a cell of more than 250"],
      ['Title\nName,ID\n\n"Demo, Ana,1\n"Muster, Bo",2', "line 4 has a quotation mark"],
      ["Name,Email\nDemo, Ana", 'line 2 has "Ana" in place of an e-mail'],
      ["Name,ID\nDemo, Ana,1", "line 2 has more cells"],
      [`${MOODLE}Average,,,,,4.00`, "line 4 has no identifier"],
      ["Vorname,Nachname,E-Mail-Adresse\nAna,Demo,a@example.org", "header in English"],
      ["Ana <a@example.org>; Bo <b@example.org>", "line 1 is not one student's"],
      ["OS 1 roster\nAna\nBo", "line 1 looks like a title"],
      ["Nom;Courriel\nAna;a@example.org\nBo;b@example.org", "line 1 looks like a title"],
      ["Ana\n".repeat(MAX_STUDENTS + 1), "line 2001 is one too many"],
      ["a".repeat(MAX_ROSTER_BYTES + 1), "4 MB"],
    ];
    for (const [text, cause] of causes) expect(() => read(text)).toThrow(cause);
    const windows1252 = Uint8Array.from(MOODLE, (letter) => letter.charCodeAt(0));
    expect(() => readRoster(windows1252)).toThrow(
      'line 3 is not UTF-8 text; in Excel, save it as "CSV UTF-8"',
    );
    expect(() => readRoster(zipSync({ "xl/workbook.xml": utf8("<a/>") }))).toThrow("workbook");
  });

  it("may be the largest class with 100 assignments", () => {
    const rows = Array.from(
      { length: MAX_STUDENTS },
      (_, i) => `"Demo, Ana",${i},00${i},ana${i},OS 1${",100.00".repeat(100)}\n`,
    );
    const header = `Student,ID,SIS User ID,SIS Login ID,Section${",Quiz (1)".repeat(100)}\n`;
    expect(read(header + rows.join("")).students).toHaveLength(MAX_STUDENTS);
  });

  it("is read or refused, whatever it holds", async () => {
    const piece = fc.constantFrom(
      ...',;:\t"\n\n \x07<',
      "Name",
      "ID",
      "Section",
      "Email",
      "Ana",
      "0071",
      "a@b",
    );
    await fc.assert(
      fc.property(fc.array(piece, { maxLength: 20, size: "max" }), (pieces) => {
        try {
          for (const { name } of read(pieces.join("")).students) expect(name).toMatch(/^\P{Cc}+$/u);
        } catch (error) {
          if (!(error instanceof UsageError)) throw error;
        }
      }),
      { ...RUNS, numRuns: 3000 },
    );
  });
});

describe("a newer roster", () => {
  const ana = (ids = {}) => student("Ana Demo", ids);

  it("finds students by an identifier, whatever else has changed", () => {
    const known = [
      ana({ number: "007", email: "a@x" }),
      ana({ email: "b@x" }),
      student("Bo", { email: "c@x" }),
    ];
    const listed = [student("B", { login: "C@x" }), student("Ana Neu", { number: "7", email: "n@x" })];
    expect(placesOf(known, [...listed, ana({ email: "B@x" }), student("Cy")])).toEqual([2, 0, 1, null]);
    expect(placesOf(known, [student("Al", { number: "7.0" })])).toEqual([0]);
    expect(placesOf(known, [ana({ number: "8", email: "a@x" })])).toEqual([0]);
  });

  it("finds those who typed a name, a number or an e-mail", () => {
    const typed = ["rené d’muster", "900002", "Ana Demo"].map((name) => student(name));
    expect(placesOf(typed, read(CANVAS).students)).toEqual([null, 1, 0]);
    expect(placesOf([student("RENE@example.org")], read(MOODLE).students)).toEqual([null, 0]);
  });

  it("gives nobody's work to another", () => {
    expect(placesOf([ana({ number: "1" })], [ana({ number: "2" })])).toEqual([null]);
    expect(placesOf([ana({ number: "1", login: "a" })], [student("Al", { number: "2", login: "a" })]))
      .toEqual([null]);
    expect(placesOf([student("71")], [ana({ canvas: "71" })])).toEqual([null]);
    expect(placesOf([student("Lee Kim")], [student("Kim Lee")])).toEqual([null]);
    expect(placesOf([ana()], [ana({ login: "anademo" }), ana({ login: "ad" })])).toEqual([null, null]);
  });

  it("keeps identical lines in their order", () => {
    expect(placesOf([ana(), student("Bo"), ana()], [student("Cy"), ana(), ana(), ana()]))
      .toEqual([null, 0, 2, null]);
    expect(placesOf([ana(), ana()], [ana({ number: "5" }), ana(), ana()])).toEqual([null, 0, 1]);
  });

  it("is refused where it would mix students up", () => {
    const numbered = [ana({ number: "1" }), ana({ number: "2" })];
    expect(() => pairUp([ana(), ana()], [ana()])).toThrow('several students are called "Ana Demo"');
    expect(() => pairUp([ana(), ana()], numbered)).toThrow("several students");
    expect(() => pairUp(numbered, [ana(), ana()])).toThrow("several students");
    expect(() => pairUp(read("1,Ana\n2,Bo").students, read("1,Bo").students)).toThrow('"1" has moved');
  });

  it("pairs everyone with themselves when it comes again", async () => {
    const line = fc.tuple(fc.constantFrom("Ana Demo", "Demo, Ana", "Bo"), fc.subarray(["number", "email"]));
    await fc.assert(
      fc.property(fc.array(line), (lines) => {
        const all = lines.map(([name, kinds], i) =>
          student(name, Object.fromEntries(kinds.map((kind) => [kind, kind + i])))
        );
        expect(placesOf(all, structuredClone(all))).toEqual([...all.keys()]);
      }),
      RUNS,
    );
  });
});

describe("the students that an instructor names", () => {
  it("are found by an identifier, or else by their name in either order", () => {
    const students = [...read(CANVAS).students, student("ademo")];
    const places = (text: string) => studentsCalled(text, students).map((found) => students.indexOf(found));
    expect(["ana demo", "Demo Ana", "900002", "ADEMO", "René D’Muster", "Ana", ""].map(places))
      .toEqual([[0, 1], [0, 1], [1], [0], [2], [], []]);
    expect(studentsCalled("demo ana", read(MOODLE).students)).toHaveLength(1);
  });
});

describe("a sheet", () => {
  const gradebook = (text: string, title = "inodes", isForEyes = true) => {
    const { form, students } = read(text);
    const rows = students.map(({ cells }, mark) => ({ cells, mark }));
    return gradebookOf({ form, title, outOf: 5, rows }, isForEyes);
  };

  it("keeps text as text", () => {
    expect(csvOf([["=1+1", "a;b", "a\n=b", "a\t=b", null, 0]])).toBe(
      `\ufeff'=1+1,"a;b","a\n=b","a\t=b",,0\r\n`,
    );
  });

  it("for Canvas has its columns, the points possible and the marks", () => {
    expect(gradebook(CANVAS)).toBe(`Student,ID,SIS User ID,SIS Login ID,Section,inodes
Points Possible,,,,,5
"Demo, Ana",71,00900001,ademo,OS 1,0
"Demo, Ana",72,00900002,ademo2,OS 2,1
"D'Muster, René",73,,rmuster,OS 1,2
`);
  });

  it("for Canvas mends what its importer would refuse or pass over", () => {
    expect(gradebook("id;sis user id;FIRSTNAME;lastname\n71;007;Ana;Demo", "Final Score", false)).toBe(
      "LastName,FirstName,ID,SIS User ID,SIS Login ID,Section,final score\r\n" +
        "Points Possible,,,,,,5\r\nDemo,Ana,71,007,,,0\r\n",
    );
    expect(gradebook(CANVAS, "Section")).toContain("Section,section\n");
  });

  it("for Moodle or a list has the columns as they came, and the marks", () => {
    expect(gradebook(MOODLE)).toBe(`First name,Surname,ID number,Department,Email address,inodes
Ana,Demo,00900001,,ana@example.org,0
René,D'Muster,,Physics,rene@example.org,1
`);
    expect(gradebook("Ana\n=Bo <b@x>")).toBe("Student,Email address,inodes\nAna,,0\n'=Bo,b@x,1\n");
  });
});
