package io.packtree.examples.demo;

import io.packtree.codecs.Kernel;
import io.packtree.streams.PackTreeDslStoreSuppliers;
import java.util.Locale;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers;

/**
 * A store to compare.
 *
 * @param suppliersClass the value of {@code dsl.store.suppliers.class}, the only setting that
 *     differs
 */
record Store(String name, String suppliersClass, String kernel) {
  static Store rocksDb() {
    return new Store("RocksDB", RocksDBDslStoreSuppliers.class.getName(), "native");
  }

  static Store packTree() {
    return new Store(
        "PackTree",
        PackTreeDslStoreSuppliers.class.getName(),
        Kernel.active().name().toLowerCase(Locale.ROOT));
  }
}
