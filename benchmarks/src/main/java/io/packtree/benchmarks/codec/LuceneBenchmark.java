package io.packtree.benchmarks.codec;

import static io.packtree.benchmarks.codec.KeySet.BLOCK;
import static io.packtree.benchmarks.codec.KeySet.TIMED;
import static java.lang.invoke.MethodType.methodType;

import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.codecs.lucene912.ForDeltaUtil;
import org.apache.lucene.internal.vectorization.PostingDecodingUtil;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * The time a key for the packed postings of Lucene 9.12, the last to run on Java 17, read from a
 * mapped file with their fused prefix sum. That release has no vector code for Java 17 or 25.
 */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp.
public class LuceneBenchmark {
  private static final String FILE = "postings";

  private static final MethodHandle ENCODE = method("encodeDeltas", long[].class, DataOutput.class);
  private static final MethodHandle DECODE =
      method("decodeAndPrefixSum", PostingDecodingUtil.class, long.class, long[].class);

  @Param public KeySet keySet;

  private final ForDeltaUtil codec = new ForDeltaUtil();
  private final long[] block = new long[BLOCK];
  private Path path;
  private Directory directory;
  private IndexInput in;
  private PostingDecodingUtil decoder;
  private long sumOfLasts;

  @Setup
  public void setUp() throws Throwable {
    int[] keys = keySet.keys(TIMED);
    path = Files.createTempDirectory("lucene-postings");
    directory = new MMapDirectory(path);
    try (IndexOutput out = directory.createOutput(FILE, IOContext.DEFAULT)) {
      for (int i = 0; i < TIMED; i++) {
        block[i % BLOCK] = keys[i] - (i == 0 ? -1L : keys[i - 1]);
        if (i % BLOCK == BLOCK - 1) {
          ENCODE.invokeExact(codec, block, (DataOutput) out);
        }
      }
    }
    in = directory.openInput(FILE, IOContext.DEFAULT);
    decoder = new PostingDecodingUtil(in) {};
    sumOfLasts = Check.sumOfLasts(keys, BLOCK);
    for (int i = 0; i < TIMED; i++) {
      if (i % BLOCK == 0) {
        DECODE.invokeExact(codec, decoder, i == 0 ? -1L : (long) keys[i - 1], block);
      }
      Check.equal(block[i % BLOCK], keys[i]);
    }
  }

  @TearDown
  public void tearDown() throws IOException {
    IOUtils.close(in, directory);
    IOUtils.rm(path);
  }

  @Benchmark
  @OperationsPerInvocation(TIMED)
  public long decode() throws Throwable {
    in.seek(0);
    long previous = -1;
    long lasts = 0;
    for (int i = 0; i < TIMED; i += BLOCK) {
      DECODE.invokeExact(codec, decoder, previous, block);
      previous = block[BLOCK - 1];
      lasts += previous;
    }
    return Check.equal(lasts, sumOfLasts);
  }

  /** Lucene keeps these methods to its package. */
  private static MethodHandle method(String name, Class<?>... parameters) {
    try {
      return MethodHandles.privateLookupIn(ForDeltaUtil.class, MethodHandles.lookup())
          .findVirtual(ForDeltaUtil.class, name, methodType(void.class, parameters));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This benchmark needs Lucene 9.12", e);
    }
  }
}
