package io.packtree.codecs.internal;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds one vector loop back until the JIT has compiled it, which takes thousands of calls that are
 * each hundreds of times slower than the scalar twin. Those calls are made elsewhere, on made-up
 * input, until they stop allocating.
 */
public final class WarmUp {
  /** A loop that is needed less often is not worth compiling. */
  private static final int DEMAND = 1000;

  private static final int CALLS_PER_TURN = 32;

  /** A loop that still allocates after this long is one that this JVM cannot compile well. */
  private static final long PATIENCE_NS = TimeUnit.SECONDS.toNanos(30);

  private static volatile @Nullable Executor executor;

  private final IntConsumer exercise;
  private final AtomicInteger demand = new AtomicInteger();

  /** Not volatile: a thread that sees it late only runs the scalar twin for longer. */
  private boolean done;

  private int calls;
  private long spentNs;

  /** The exercise calls the loop, with arguments that vary with the number that it is given. */
  public WarmUp(IntConsumer exercise) {
    this.exercise = exercise;
  }

  public static void runOn(Executor background) {
    executor = background;
  }

  /** Whether to use the loop now. Without an executor, the caller warms it up by using it. */
  public boolean isDone() {
    if (done || executor == null) {
      return true;
    }
    if (demand.get() < DEMAND && demand.incrementAndGet() == DEMAND) {
      scheduleTurn();
    }
    return false;
  }

  private void scheduleTurn() {
    Executor background = executor;
    try {
      if (background != null) {
        background.execute(this::takeTurn);
      }
    } catch (RejectedExecutionException shutDown) {
      // The scalar twin goes on serving.
    }
  }

  private void takeTurn() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long startNs = System.nanoTime();
    long allocatedBefore = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < CALLS_PER_TURN; i++) {
      exercise.accept(calls++);
    }
    done = threads.getCurrentThreadAllocatedBytes() == allocatedBefore;
    spentNs += System.nanoTime() - startNs;
    if (!done && spentNs < PATIENCE_NS) {
      scheduleTurn();
    }
  }
}
