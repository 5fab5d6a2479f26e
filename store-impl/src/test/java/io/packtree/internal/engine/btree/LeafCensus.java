package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.bytes.ByteReader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** The part of a {@link PageCensus} that reads one store's leaves. */
final class LeafCensus {
  private static final int BLOCK_HEADER_BYTES = 6;
  private static final int TOMBSTONE = 1 << 15;
  private static final int COMPRESSED = 1 << 14;
  private static final int FIRST_LITERAL = 246;

  private final Set<String> forms;
  private final Map<Long, Integer> oneByteCodes = new HashMap<>();
  private final Set<Long> usedDictionaries = new HashSet<>();

  LeafCensus(Set<String> forms) {
    this.forms = forms;
  }

  void noteDictionary(ByteReader dictionary) {
    long id = dictionary.varint();
    dictionary.varint();
    int tokens = dictionary.u8() | dictionary.u8() << 8;
    int codes = FIRST_LITERAL;
    while (codes + 256 * (FIRST_LITERAL - codes) < tokens) {
      codes--;
    }
    oneByteCodes.put(id, codes);
  }

  void noteLeaf(byte[] bytes, int length) {
    ByteBuffer leaf = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (length > 1 && bytes[1] < 0) {
      int valueAt = 1 + BLOCK_HEADER_BYTES + leaf.getInt(3);
      boolean isCompressed =
          valueAt < length && bytes[valueAt] == 0 && (leaf.getChar(valueAt + 1) & COMPRESSED) != 0;
      forms.add(isCompressed ? "oversize compressed value" : "oversize entry");
      return;
    }
    for (int at = 1; at < length; ) {
      int count = 1 + Byte.toUnsignedInt(leaf.get(at + 1));
      int keysAt = at + BLOCK_HEADER_BYTES;
      int valuesAt = keysAt + leaf.getChar(at + 2);
      int end = valuesAt + leaf.getChar(at + 4);
      noteKeys(leaf.get(at), count, new ByteReader(bytes, keysAt, valuesAt));
      noteValues(bytes, count, valuesAt, end);
      at = end;
    }
  }

  private void noteKeys(int format, int count, ByteReader keys) {
    switch (format) {
      case 0 -> forms.add("front-coded keys");
      case 1 -> forms.add("column keys");
      case 2 -> {
        keys.varint();
        for (int i = 0; i < count; i++) {
          keys.skip(noteKeyHeader(keys));
        }
        keys.expectEnd();
      }
      default -> forms.add((format < 64 ? "Integer" : "Long") + " keys in codec " + format % 32);
    }
  }

  /** Returns how many bytes follow it. */
  private int noteKeyHeader(ByteReader keys) {
    int first = keys.u8();
    if (first < 240) {
      forms.add("one-byte key header");
      return first % 20;
    }
    if (first < 255) {
      forms.add("two-byte key header");
      return (256 * (first - 240) + keys.u8()) % 60;
    }
    forms.add("key header of varints");
    keys.varint();
    return keys.count();
  }

  private void noteValues(byte[] bytes, int count, int at, int end) {
    ByteBuffer leaf = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (at == end || leaf.get(at) != 0) {
      forms.add(at == end ? "empty values" : "column values");
      return;
    }
    forms.add("listed values");
    int bytesAt = at + 1 + Short.BYTES * count;
    for (int i = count - 1, to = end; i >= 0; i--) {
      int start = leaf.getChar(at + 1 + Short.BYTES * i);
      int from = bytesAt + start % COMPRESSED;
      if ((start & TOMBSTONE) != 0) {
        forms.add("tombstone");
      } else if ((start & COMPRESSED) != 0) {
        notePacked(bytes, from, to);
      }
      to = from;
    }
  }

  private void notePacked(byte[] bytes, int from, int to) {
    ByteReader value = new ByteReader(bytes, from, to);
    long tag = value.varint();
    long form = tag % 4;
    int last = Byte.toUnsignedInt(bytes[to - 1]);
    int tail = form == 3 ? last / 8 : 0;
    forms.add(form == 3 ? "tail of " + tail + " bytes" : "compressed value of form " + form);
    if (form == 1 || form == 2 || tail > Long.BYTES) {
      value.varint();
    }
    value.varint();
    int tailBytes = form == 3 ? 2 + last % 8 : 0;
    while (value.position() < to - tailBytes) {
      value.skip(noteCode(value, oneByteCodes.get(tag / 4)));
    }
    value.skip(tailBytes);
    usedDictionaries.add(tag / 4);
    if (usedDictionaries.size() > 1) {
      forms.add("values of several dictionaries");
    }
  }

  /** Returns how many bytes of the code are left. */
  private int noteCode(ByteReader value, int oneByte) {
    int first = value.u8();
    if (first < FIRST_LITERAL) {
      forms.add(first < oneByte ? "one-byte token" : "two-byte token");
      return first < oneByte ? 0 : 1;
    }
    if (first < 255) {
      forms.add(first < 254 ? "short literal" : "long literal");
      return first < 254 ? first - 245 : value.u8() + 1;
    }
    forms.add("repeat");
    return 3;
  }
}
