package io.packtree.benchmarks.data;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Nested JSON of about 1.8 KB: a museum's catalogue, in which neighbours share their artist. */
final class GeneratedArtworks {
  private static final int ARTWORKS = 69_000;
  private static final int VOCABULARY = 20_000;
  private static final int WORKS_IN_A_SERIES = 12;

  private final SplittableRandom random = new SplittableRandom(1);
  private int series;
  private int artist;

  private GeneratedArtworks() {}

  static void addTo(Records.Builder records) {
    GeneratedArtworks artworks = new GeneratedArtworks();
    for (int id = 0; id < ARTWORKS; id++) {
      String number = "A" + (10_000 + id);
      records.add(number, artworks.artwork(number, id).toString());
    }
  }

  private Json artwork(String number, int id) {
    if (random.nextInt(WORKS_IN_A_SERIES) == 0) {
      series++;
      artist = random.nextBoolean() ? 0 : Words.skewed(random, 3000);
    }
    SplittableRandom shared = new SplittableRandom(series);
    String name = Words.name(artist, 3, VOCABULARY);
    String title = Words.phrase(random, random.nextInt(2, 9), VOCABULARY);
    int born = 1700 + Math.floorMod(Shuffle.hash(artist), 280);
    int year = born + shared.nextInt(20, 60);
    int width = shared.nextInt(80, 900);
    int height = shared.nextInt(80, 900);
    return new Json()
        .add("accessionNumber", number)
        .add("acquisitionYear", born + 81)
        .add("allArtists", name)
        .add("catalogueGroup", group(artist == 0 ? series / 20 : 0))
        .add("classification", Words.name(Words.skewed(shared, 6), 3, 100))
        .add("contributorCount", 1)
        .add("contributors", List.of(contributor(name, born)))
        .add("creditLine", Words.name(artist / 4, 9, 500) + " " + (born + 81))
        .add("dateRange", new Json().add("endYear", year + 1).add("startYear", year))
        .add("dateText", year + "-" + (year + 1))
        .add("depth", "")
        .add("dimensions", "support: " + width + " x " + height + " mm")
        .add("foreignTitle", "")
        .add("height", Integer.toString(height))
        .add("id", id)
        .add("inscription", "date inscribed")
        .add("medium", Words.name(Words.skewed(shared, 100), 4, 200))
        .add("movementCount", 0)
        .add("subjects", branch(1, several(random, 3, this::subject)))
        .add("thumbnailCopyright", "")
        .add("thumbnailUrl", "https://museum.example/art/images/work/" + number + "_8.jpg")
        .add("title", title)
        .add("units", "mm")
        .add("url", "https://museum.example/art/works/" + title.replace(' ', '-') + "-" + number)
        .add("width", Integer.toString(width));
  }

  private static Json group(int id) {
    return new Json()
        .add("completeStatus", "COMPLETE")
        .add("groupType", "Sketchbook")
        .add("id", 65_000 + id)
        .add("shortTitle", Words.name(id, 4, VOCABULARY));
  }

  private Json contributor(String name, int born) {
    return new Json()
        .add("birthYear", born)
        .add("date", born + "-" + (born + 76))
        .add("displayOrder", 1)
        .add("fullName", name)
        .add("id", artist)
        .add("role", "artist")
        .add("sortName", name)
        .add("startLetter", name.substring(0, 1));
  }

  /** A series keeps coming back to a few subjects. */
  private Json subject() {
    SplittableRandom theme = new SplittableRandom(Values.hash(series, Words.skewed(random, 20)));
    int field = Words.skewed(theme, 15);
    return branch(
        10 + field, several(theme, 2, () -> topic(theme, 10 * field + Words.skewed(theme, 10))));
  }

  private static Json topic(SplittableRandom theme, int topic) {
    return branch(
        100 + topic,
        several(theme, 2, () -> named(new Json(), 1000 + 50 * topic + Words.skewed(theme, 50))));
  }

  private static List<Json> several(SplittableRandom random, int usual, Supplier<Json> one) {
    return Stream.generate(one).limit(random.nextInt(1, 2 * usual)).toList();
  }

  private static Json branch(int id, List<Json> children) {
    return named(new Json().add("children", children), id);
  }

  private static Json named(Json node, int id) {
    return node.add("id", id).add("name", Words.name(id, 2, VOCABULARY));
  }
}
