package io.packtree;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class LayersTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.packtree");

  @Test
  void importsRunOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("api")
        .definedBy("io.packtree.streams")
        .layer("streams")
        .definedBy("io.packtree.internal.streams..")
        .layer("tree")
        .definedBy("io.packtree.internal.tree..")
        .layer("leaf")
        .definedBy("io.packtree.internal.leaf..")
        .layer("storage")
        .definedBy("io.packtree.internal.storage..")
        .layer("codecs")
        .definedBy("io.packtree.codecs..")
        .whereLayer("api")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("streams")
        .mayOnlyBeAccessedByLayers("api")
        .whereLayer("tree")
        .mayOnlyBeAccessedByLayers("api", "streams")
        .whereLayer("leaf")
        .mayOnlyBeAccessedByLayers("streams", "tree")
        .whereLayer("storage")
        .mayNotAccessAnyLayer()
        .whereLayer("codecs")
        .mayNotAccessAnyLayer()
        .check(PRODUCT);
  }

  @Test
  void onlyTheTopLayerKnowsKafka() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..streams..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.kafka..")
        .check(PRODUCT);
  }

  @Test
  void treesAndLeavesTouchNoFiles() {
    noClasses()
        .that()
        .resideInAnyPackage("..leaf..", "..tree..", "..codecs..")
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
