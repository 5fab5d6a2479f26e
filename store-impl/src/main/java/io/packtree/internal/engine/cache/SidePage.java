package io.packtree.internal.engine.cache;

import java.util.List;

/** A page that lies beside the trees. It points to no other, and never changes. */
public interface SidePage extends PageContent {
  @Override
  default int level() {
    return 0;
  }

  @Override
  default List<Page> children() {
    return List.of();
  }

  @Override
  default List<Page> dirtyChildren() {
    return List.of();
  }

  @Override
  default PageContent copy() {
    return this;
  }
}
