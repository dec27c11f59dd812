// Finds the JDK whose javac is on the PATH. The `java` there may belong to another.

import { join } from "node:path";
import { CannotCheck } from "../../core/features/check/subject.ts";
import { VERSION_OF_JAVA_0 } from "./class_file.ts";

export interface Jdk {
  java: string;
  /** Such as 17. */
  release: number;
}

const OLDEST = 8;

const HOW_TO_INSTALL = `Install a JDK, version ${OLDEST} or later, and open a new terminal:
  Debian or Ubuntu  sudo apt install default-jdk
  macOS             brew install --cask temurin
  Windows           winget install EclipseAdoptium.Temurin.21.JDK`;

/** These short runs start sooner without the optimising compiler and the parallel collector. */
export const JVM_FLAGS = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-Xshare:auto"];

export async function findJdk(): Promise<Jdk> {
  const { said } = await javac(["-J-XshowSettings:properties", "-version"]).catch((error) => {
    if (error instanceof Deno.errors.NotFound) return { said: "" };
    throw error;
  });
  const property = (name: string) => said.match(new RegExp(`^ +${name} = (.*?)\r?$`, "m"))?.[1];
  const home = property("java.home");
  const release = parseInt(property("java.class.version") ?? "") - VERSION_OF_JAVA_0;
  if (!home) throw new CannotCheck("There is no javac on the PATH.", HOW_TO_INSTALL);
  if (release < OLDEST) {
    throw new CannotCheck(`The javac on the PATH is that of Java ${release}.`, HOW_TO_INSTALL);
  }
  return { java: join(home, "bin", "java"), release };
}

export async function javac(
  args: string[],
  options: { cwd?: string; signal?: AbortSignal } = {},
): Promise<{ success: boolean; said: string }> {
  const properties = ["-Duser.language=en", "-Dfile.encoding=UTF-8", "-Dstderr.encoding=UTF-8"];
  const flags = [...JVM_FLAGS, "-Xmx512m", ...properties];
  const { success, stdout, stderr } = await new Deno.Command("javac", {
    args: [...flags.map((flag) => `-J${flag}`), ...args],
    stdin: "null",
    ...options,
  }).output();
  return { success, said: [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)).join("") };
}
