package io.packtree.internal.kafka.directory;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a store's exception from costing the only copy of any store in its task.
 *
 * <p>Under exactly-once, Streams answers any exception by closing the task's stores and deleting
 * its directory. It offers no way to object, and tells no store. So a failing store puts this
 * object in the place of Streams' own for that directory. It differs in one thing: when the
 * deletion asks for its path, it steps in.
 */
public final class WipeGuard extends File {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(WipeGuard.class);
  private static final String DELETER = "org.apache.kafka.common.utils.Utils";

  private final transient TaskDirectory task;
  private final boolean hasProcessed;

  /** A revived task keeps this object, and its later wipes are none of a store's doing. */
  private boolean isSpent;

  private WipeGuard(StoreSite site, boolean hasProcessed) {
    super(site.task().toString());
    this.task = new TaskDirectory(site);
    this.hasProcessed = hasProcessed;
  }

  /** The task has processed nothing, so its files are as sound as before, and all of them stay. */
  public static void afterFailedOpening(StoreSite site) {
    install(site, false);
  }

  /** A task that is tried again may go on to process records, so its next wipe must happen. */
  public static void beforeOpening(StoreSite site) {
    if (site.context().stateDir() instanceof WipeGuard guard && !guard.hasProcessed) {
      StreamsInternals.setTaskDirectory(site, site.task().toFile());
    }
  }

  /**
   * For an open store that may have given Streams a reason to wipe. The task's stores may hold
   * aborted writes, so the wipe must happen. What no changelog can bring back is moved out of its
   * way.
   */
  public static void expectWipe(StoreSite site) {
    if (!(site.context().stateDir() instanceof WipeGuard guard) || guard.isSpent) {
      install(site, true);
    }
  }

  private static void install(StoreSite site, boolean hasProcessed) {
    if (site.exactlyOnce() && !site.isGlobal()) {
      StreamsInternals.setTaskDirectory(site, new WipeGuard(site, hasProcessed));
    }
  }

  @Override
  public Path toPath() {
    Path path = super.toPath();
    if (isSpent || !isAskedByTheDeletion()) {
      return path;
    }
    if (!hasProcessed) {
      LOG.warn("Keeping {}, which Streams would wipe because a store could not open.", path);
      return path.resolveSibling(getName() + ".absent");
    }
    isSpent = true;
    try {
      task.rescueOnlyCopies();
    } catch (IOException e) {
      LOG.error("Cannot move the stores without a changelog out of {}.", path, e);
    }
    return path;
  }

  private static boolean isAskedByTheDeletion() {
    return StackWalker.getInstance()
        .walk(frames -> frames.skip(2).findFirst())
        .filter(caller -> caller.getClassName().equals(DELETER))
        .filter(caller -> caller.getMethodName().equals("delete"))
        .isPresent();
  }
}
