package io.packtree.cli;

/** The exit statuses. Scripts rely on the numbers; 1 and 2 are also the JVM's and picocli's. */
enum Status {
  OK(0, "Done, and nothing was wrong"),
  FAILED(1, "A file could not be read, or the output or a copy could not be written"),
  USAGE(2, "Wrong arguments"),
  NO_STORE(3, "The directory holds no PackTree store"),
  REPLACED(4, "A running application has a store open, and replaced what was being read"),
  DAMAGED(5, "A store is damaged"),
  NOT_FOUND(6, "Nothing was wrong, but get found no entry"),
  RUNNING(7, "to-rocksdb changed nothing, because an application is running"),
  BEHIND(8, "backup --strict made a backup, but a store in it may be far behind");

  final int code;
  final String meaning;

  Status(int code, String meaning) {
    this.code = code;
    this.meaning = meaning;
  }
}
