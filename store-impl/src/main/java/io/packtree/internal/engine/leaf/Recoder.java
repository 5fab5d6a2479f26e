package io.packtree.internal.engine.leaf;

import io.packtree.internal.engine.entry.Entries;
import org.jspecify.annotations.Nullable;

/** Changes the form in which long values are stored, on their way into new leaves. */
public interface Recoder {
  /** Returns a list with just this entry in its new form, or null to leave it as it is. */
  @Nullable Entries recode(Entries entries, int index);
}
