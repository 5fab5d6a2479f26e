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
        .layer("windows")
        .definedBy("io.packtree.internal.windows..")
        .layer("streams")
        .definedBy("io.packtree.internal.streams..")
        .layer("state")
        .definedBy("io.packtree.internal.state..")
        .layer("query")
        .definedBy("io.packtree.query")
        .layer("aggregate")
        .definedBy("io.packtree.internal.aggregate..")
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
        .whereLayer("windows")
        .mayOnlyBeAccessedByLayers("api")
        .whereLayer("streams")
        .mayOnlyBeAccessedByLayers("api", "windows")
        .whereLayer("state")
        .mayOnlyBeAccessedByLayers("api", "windows", "streams")
        .whereLayer("query")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("aggregate")
        .mayOnlyBeAccessedByLayers("streams", "query")
        .whereLayer("tree")
        .mayOnlyBeAccessedByLayers("api", "windows", "streams", "state", "query", "aggregate")
        .whereLayer("leaf")
        .mayOnlyBeAccessedByLayers("windows", "streams", "state", "query", "aggregate", "tree")
        .whereLayer("storage")
        .mayNotAccessAnyLayer()
        .whereLayer("codecs")
        .mayNotAccessAnyLayer()
        .check(PRODUCT);
  }

  @Test
  void onlyTheTopLayersKnowKafka() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..windows..", "..streams..", "..state..", "io.packtree.query")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.kafka..")
        .check(PRODUCT);
  }

  @Test
  void treesAndLeavesTouchNoFiles() {
    noClasses()
        .that()
        .resideInAnyPackage("..aggregate..", "..leaf..", "..tree..", "..codecs..")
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
