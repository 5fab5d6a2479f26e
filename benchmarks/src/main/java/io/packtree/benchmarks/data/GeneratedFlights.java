package io.packtree.benchmarks.data;

import java.time.LocalDate;
import java.util.SplittableRandom;

/** JSON of about 220 bytes, mostly field names and small numbers: a timetable, flown daily. */
final class GeneratedFlights {
  private static final int DAYS = 133;
  private static final int FLIGHTS_A_DAY = 900;
  private static final int AIRPORTS = 100;
  private static final int DAY_MINUTES = 24 * 60;

  private GeneratedFlights() {}

  static void addTo(Records.Builder records) {
    SplittableRandom random = new SplittableRandom(1);
    for (int day = 0; day < DAYS; day++) {
      LocalDate date = LocalDate.of(2026, 1, 1).plusDays(day);
      for (int flight = 0; flight < FLIGHTS_A_DAY; flight++) {
        add(records, date, flight, random);
      }
    }
  }

  private static void add(
      Records.Builder records, LocalDate date, int flight, SplittableRandom random) {
    SplittableRandom timetable = new SplittableRandom(Values.hash(flight, date.getMonthValue()));
    int airline = Words.skewed(timetable, 16);
    String carrier = letters(airline, 2);
    int number = 5 * flight + timetable.nextInt(5);
    String origin = letters(AIRPORTS + timetable.nextInt(3), 3);
    int airport = Words.skewed(timetable, AIRPORTS);
    int distance = 180 + Math.floorMod(Shuffle.hash(airport), 2300);
    int delay = Words.skewed(random, 60) - 8;
    int departure = 360 + 5 * timetable.nextInt(190) + delay;
    int airTime = distance / 8 + random.nextInt(10, 35);
    int plane = 250 * airline + random.nextInt(250);
    records.add(
        date + "/" + carrier + number + "/" + origin,
        new Json()
            .add("year", date.getYear())
            .add("month", date.getMonthValue())
            .add("day", date.getDayOfMonth())
            .add("dep_time", clock(departure))
            .add("dep_delay", delay)
            .add("arr_time", clock(departure + airTime + random.nextInt(15, 40)))
            .add("arr_delay", delay + random.nextInt(-25, 20))
            .add("carrier", carrier)
            .add("tailnum", "N" + (100 + Math.floorMod(Shuffle.hash(plane), 900)) + carrier)
            .add("flight", number)
            .add("origin", origin)
            .add("dest", letters(airport, 3))
            .add("air_time", airTime)
            .add("distance", distance)
            .add("hour", departure / 60)
            .add("minute", departure % 60)
            .toString());
  }

  private static int clock(int minutes) {
    return minutes % DAY_MINUTES / 60 * 100 + minutes % 60;
  }

  private static String letters(int number, int count) {
    char[] letters = new char[count];
    for (int at = 0; at < count; at++) {
      letters[at] = (char) ('A' + Math.floorMod(Values.hash(number, at), 26));
    }
    return new String(letters);
  }
}
