// Makes the calls that it is sent, and reports what they did. It judges nothing. A request is a line of words with
// tabs between them, and an answer is a line of JSON. This is Java 8, and is compiled with the student's sources.
package threados;

import java.io.*;
import java.nio.file.*;
import java.util.*;
import java.util.jar.*;

public final class Driver {
  /** The student's classes by name, with their calls to the disk and the clock turned to Hooks. */
  static final Map<String, byte[]> CLASSES = new HashMap<>();

  private static final int MOST_PRINTED = 1000;
  private static final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private static Machine machine;

  public static void main(String[] args) throws Exception {
    try (JarFile jar = new JarFile(args[0])) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        byte[] bytes = new byte[(int) entry.getSize()];
        new DataInputStream(jar.getInputStream(entry)).readFully(bytes);
        CLASSES.put(entry.getName().replace(".class", ""), bytes);
      }
    }
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
    PrintStream answers = System.out;
    takeOverConsole();
    try {
      // The end of the input means that the checker is gone, however it went.
      for (String line; (line = requests.readLine()) != null;) {
        printed.reset();
        answers.println(answer(line.split("\t", -1)));
        answers.flush();
      }
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  private static void takeOverConsole() throws IOException {
    PrintStream kept = new PrintStream(new OutputStream() {
      public void write(int b) {
        if (printed.size() < MOST_PRINTED) printed.write(b);
      }
    }, true, "UTF-8");
    System.setIn(new ByteArrayInputStream(new byte[0]));
    System.setOut(kept);
    System.setErr(kept);
  }

  private static String answer(String[] words) throws Exception {
    byte[] buffer = null;
    String outcome;
    switch (words[0]) {
      case "power": // TRACES PATIENCE_MS IMAGE, where the image is "none", "saved" or base64
        byte[] image = words[3].equals("none") ? null : words[3].equals("saved") ? machine.saved : decode(words[3]);
        if (machine != null) machine.powerOff();
        if (image == null) Files.deleteIfExists(Paths.get("DISK"));
        else Files.write(Paths.get("DISK"), image);
        machine = new Machine(image, Boolean.parseBoolean(words[1]), Long.parseLong(words[2]));
        outcome = "\"value\":0";
        break;
      case "trace": // it answers with the disk as it stands
        machine.traces = true;
        buffer = machine.data;
        outcome = "\"value\":0";
        break;
      case "exec": // PARENT
        outcome = machine.exec(Integer.parseInt(words[1]));
        break;
      case "exit": // PARENT, whose child is the newest thread
        outcome = machine.exit(Integer.parseInt(words[1]));
        break;
      default: // METHOD THREAD ARGUMENT…, each with a letter for its type in front
        Object[] args = new Object[words.length - 2];
        for (int i = 0; i < args.length; i++) {
          char type = words[i + 2].charAt(0);
          String text = words[i + 2].substring(1);
          if (type == 'i') args[i] = Integer.valueOf(text);
          if (type == 'l') args[i] = text.intern(); // as a literal is
          if (type == 's') args[i] = new String(text);
          if (type == 'w') args[i] = decode(text);
          if (type == 'r') args[i] = buffer = new byte[Integer.parseInt(text)];
        }
        outcome = machine.call(Integer.parseInt(words[1]), words[0], args);
    }
    return "{" + outcome + (buffer == null ? "" : ",\"bytes\":" + encode(buffer)) +
        ",\"accesses\":" + machine.takeAccesses() + ",\"printed\":" + quote(printed.toString("UTF-8")) + "}";
  }

  private static byte[] decode(String base64) {
    return Base64.getDecoder().decode(base64);
  }

  static String encode(byte[] bytes) {
    return "\"" + Base64.getEncoder().encodeToString(bytes) + "\"";
  }

  static String quote(String text) {
    StringBuilder json = new StringBuilder("\"");
    for (char c : text.substring(0, Math.min(text.length(), MOST_PRINTED)).toCharArray()) {
      if (c >= ' ' && c <= '~' && c != '"' && c != '\\') json.append(c);
      else json.append("\\u").append(Integer.toHexString(0x10000 | c).substring(1));
    }
    return json.append('"').toString();
  }

  /** The innermost frames that are the student's or the course's. */
  static String frames(StackTraceElement[] stack) {
    List<String> frames = new ArrayList<>();
    for (StackTraceElement frame : stack) {
      if (frames.size() == 16 || !CLASSES.containsKey(frame.getClassName())) continue;
      frames.add("{\"owner\":" + quote(frame.getClassName()) + ",\"method\":" + quote(frame.getMethodName()) +
          ",\"line\":" + frame.getLineNumber() + "}");
    }
    return frames.toString();
  }
}
