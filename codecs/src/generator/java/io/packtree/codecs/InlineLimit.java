package io.packtree.codecs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Keeps the JIT compiler from inlining all but small helpers.
 *
 * <p>HotSpot copies any method of up to 325 bytes into each caller that uses it often. In a storage
 * engine that compiles whole searches and disk reads dozens of times, which takes a core for the
 * first half minute and gains nothing. A library cannot lower that limit, so the build appends
 * unreachable bytes to each method that loops or makes several calls, until it is over the limit.
 * Classes behave the same without this step.
 *
 * <p>It takes a directory of classes, and a pattern for the paths below it that are to be changed.
 */
public final class InlineLimit {
  /** HotSpot's MaxInlineSize. Such methods are mostly accessors, and cheap to inline. */
  private static final int SMALL_BYTES = 35;

  /** HotSpot's FreqInlineSize. */
  private static final int INLINED_BYTES = 325;

  private static final int SEVERAL_CALLS = 3;

  private InlineLimit() {}

  public static void main(String[] arguments) throws IOException {
    Path classes = Path.of(arguments[0]);
    Pattern chosen = Pattern.compile(arguments[1]);
    List<Path> files;
    try (Stream<Path> all = Files.walk(classes)) {
      files = all.filter(file -> file.toString().endsWith(".class")).toList();
    }
    for (Path file : files) {
      if (chosen.matcher(classes.relativize(file).toString().replace('\\', '/')).matches()) {
        byte[] original = Files.readAllBytes(file);
        byte[] padded = pad(original);
        if (padded.length > original.length) {
          Files.write(file, padded);
        }
      }
    }
  }

  /** A class that has been padded does not grow again. */
  static byte[] pad(byte[] classFile) {
    ClassReader reader = new ClassReader(classFile);
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] exceptions) {
            return new Padder(super.visitMethod(access, name, descriptor, signature, exceptions));
          }
        },
        0);
    return writer.toByteArray();
  }

  private static final class Padder extends MethodVisitor {
    private final Set<Label> passed = new HashSet<>();
    private boolean loops;
    private int calls;

    Padder(MethodVisitor writer) {
      super(Opcodes.ASM9, writer);
    }

    @Override
    public void visitLabel(Label label) {
      passed.add(label);
      super.visitLabel(label);
    }

    @Override
    public void visitJumpInsn(int opcode, Label target) {
      loops |= passed.contains(target);
      super.visitJumpInsn(opcode, target);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String descriptor, boolean isInterface) {
      // These become single instructions.
      boolean isIntrinsic = owner.equals("java/lang/Math") || owner.endsWith("/VarHandle");
      calls += isIntrinsic ? 0 : 1;
      loops |= owner.equals("java/util/Arrays") && name.matches("mismatch|compareUnsigned|sort");
      super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    }

    @Override
    public void visitMaxs(int maxStack, int maxLocals) {
      Label end = new Label();
      super.visitLabel(end);
      int bytes = end.getOffset();
      if (bytes <= INLINED_BYTES && (loops || (bytes > SMALL_BYTES && calls >= SEVERAL_CALLS))) {
        // The verifier wants a frame for code that nothing jumps to, and an end to that code.
        super.visitFrame(Opcodes.F_FULL, 0, null, 1, new Object[] {"java/lang/Throwable"});
        for (int i = bytes; i < INLINED_BYTES; i++) {
          super.visitInsn(Opcodes.NOP);
        }
        super.visitInsn(Opcodes.ATHROW);
      }
      super.visitMaxs(Math.max(1, maxStack), maxLocals);
    }
  }
}
