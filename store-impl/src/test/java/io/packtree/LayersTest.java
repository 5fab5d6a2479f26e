package io.packtree;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayersTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.packtree")
          .that(
              DescribedPredicate.not(
                  JavaClass.Predicates.resideInAPackage("io.packtree.testdata")));

  /** From the bottom up. None of them knows Kafka. */
  private static final List<String> ENGINE =
      List.of(
          "codecs.internal..",
          "codecs",
          "internal.engine.jvm",
          "internal.engine.policy",
          "internal.engine.bytes",
          "internal.engine.entry",
          "internal.engine.file",
          "internal.engine.cache",
          "internal.engine.checkpoint",
          "internal.engine.dictionary",
          "internal.engine.leaf",
          "internal.engine.filter",
          "internal.engine.batch",
          "internal.engine.btree",
          "internal.engine.stage",
          "internal.engine.view",
          "internal.engine.live",
          "internal.engine.training",
          "internal.engine.merge",
          "internal.engine.database",
          "internal.engine.aggregate",
          "internal.engine.inspect");

  /** From the bottom up, above the engine. */
  private static final List<String> KAFKA_SIDE =
      List.of(
          "query",
          "internal.kafka.settings",
          "internal.kafka.spec",
          "internal.kafka.directory",
          "internal.kafka.clock",
          "internal.kafka.open",
          "internal.kafka.backup",
          "internal.kafka.rocksdb",
          "internal.kafka.takeover",
          "internal.kafka.store",
          "internal.kafka.keyvalue",
          "internal.kafka.windows",
          "internal.kafka.versioned",
          "streams");

  private static final List<String> LAYERS =
      Stream.concat(ENGINE.stream(), KAFKA_SIDE.stream()).toList();

  private static String[] packages(List<String> layers) {
    return layers.stream().map(layer -> "io.packtree." + layer).toArray(String[]::new);
  }

  @Test
  void everyClassIsInALayer() {
    classes().should().resideInAnyPackage(packages(LAYERS)).check(PRODUCT);
  }

  @Test
  void importsRunOneWay() {
    for (int above = 1; above < LAYERS.size(); above++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(0, above)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(above, LAYERS.size())))
          .check(PRODUCT);
    }
  }

  @Test
  void onlyTheTopLayersKnowKafka() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(ENGINE))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.kafka..")
        .check(PRODUCT);
  }

  @Test
  void treesAndLeavesTouchNoFiles() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..aggregate..",
            "..leaf..",
            "..dictionary..",
            "..btree..",
            "..stage..",
            "..entry..",
            "..filter..",
            "..batch..",
            "..view..",
            "..live..",
            "..policy..",
            "..training..",
            "..merge..",
            "..codecs..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("java\\.nio\\.(file|channels)\\..*|java\\.io\\..*File.*")
        .check(PRODUCT);
  }

  @Test
  void onlyTheCodecsUseVectors() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..codecs..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("jdk.incubator.vector..")
        .check(PRODUCT);
  }
}
