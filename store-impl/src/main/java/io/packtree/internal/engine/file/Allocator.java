package io.packtree.internal.engine.file;

import static io.packtree.internal.engine.file.SpaceMap.FIRST_UNIT;

/**
 * Finds room in a file. It moves through the holes in address order, so that pages written together
 * tend to lie together, and it looks at only so many before it takes the end of the file.
 */
public final class Allocator {
  private static final int MOST_HOLES_A_SEARCH = 128;
  private static final int MOST_UNITS_A_SEARCH = 1 << 22;

  private final SpaceMap map;

  /** Stays in the front of the file, so that a file too large for its data empties its tail. */
  private final Rover front = new Rover();

  private final Rover anywhere = new Rover();
  private long holesVisited;

  public Allocator(SpaceMap map) {
    this.map = map;
  }

  public SpaceMap map() {
    return map;
  }

  /** Returns the address of new room for so many bytes, or -1 if the file is at its limit. */
  public long allocate(int length) {
    int units = SpaceMap.unitsFor(length);
    int start = findRoom(units);
    if (start > SpaceMap.MAX_UNITS - units) {
      return -1;
    }
    map.used.add(start, start + units);
    return (long) start * SpaceMap.UNIT_BYTES;
  }

  private int findRoom(int units) {
    int end = map.endUnit();
    int usedUnits = map.used.count();
    if (end - FIRST_UNIT - usedUnits < Math.max(units, usedUnits / 256)) {
      return end;
    }
    int hole = front.findHole(units, (int) Math.min(end, FIRST_UNIT + usedUnits * 9L / 8));
    hole = hole >= 0 ? hole : anywhere.findHole(units, end);
    return hole >= 0 ? hole : end;
  }

  /** Makes the next allocations fill the lowest holes. */
  public void rewind() {
    front.position = FIRST_UNIT;
    anywhere.position = FIRST_UNIT;
  }

  /** How many holes all searches so far have measured. */
  long holesVisited() {
    return holesVisited;
  }

  /** A search that goes on where the last one stopped. */
  private final class Rover {
    private int position = FIRST_UNIT;

    /** Returns a hole that starts before the turning point, or -1. */
    int findHole(int units, int turningPoint) {
      boolean hasTurned = false;
      int unitsLeft = MOST_UNITS_A_SEARCH;
      for (int holes = 0; holes < MOST_HOLES_A_SEARCH && unitsLeft > 0; holes++) {
        if (position >= turningPoint) {
          if (hasTurned) {
            break;
          }
          hasTurned = true;
          position = FIRST_UNIT;
        }
        int limit = Math.min(turningPoint, position + unitsLeft);
        int start = map.used.nextGap(position, limit);
        unitsLeft -= start - position;
        position = start == limit ? limit : map.used.nextMember(start, start + units);
        holesVisited++;
        if (position - start == units) {
          return start;
        }
      }
      return -1;
    }
  }
}
