package io.packtree.examples.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/** A real Kafka broker and its KRaft controller in this process, listening on loopback only. */
public final class LocalBroker implements AutoCloseable {
  /** What any single, short-lived broker needs, wherever it runs. */
  public static final Map<String, String> SETTINGS =
      Map.ofEntries(
          Map.entry("offsets.topic.replication.factor", "1"),
          Map.entry("offsets.topic.num.partitions", "1"),
          Map.entry("transaction.state.log.replication.factor", "1"),
          Map.entry("transaction.state.log.min.isr", "1"),
          Map.entry("transaction.state.log.num.partitions", "1"),
          Map.entry("group.initial.rebalance.delay.ms", "0"),
          Map.entry("auto.create.topics.enable", "false"),
          Map.entry("log.cleaner.backoff.ms", "200"),
          Map.entry("log.cleaner.dedupe.buffer.size", "8388608"),
          // Events carry their own times: old ones must not expire, nor future ones be refused.
          Map.entry("log.retention.ms", "-1"),
          Map.entry("log.message.timestamp.after.max.ms", String.valueOf(Long.MAX_VALUE)));

  private static final String LOOPBACK = "127.0.0.1";
  private static final int NODE_ID = 1;

  private final KafkaRaftServer server;
  private final String address;

  private LocalBroker(KafkaRaftServer server, String address) {
    this.server = server;
    this.address = address;
  }

  /** Starts a broker that keeps its logs in {@code directory}, which the caller deletes. */
  public static LocalBroker start(Path directory) throws Exception {
    String broker;
    String controller;
    try (ServerSocket first = freePort();
        ServerSocket second = freePort()) {
      broker = LOOPBACK + ":" + first.getLocalPort();
      controller = LOOPBACK + ":" + second.getLocalPort();
    }
    Properties config = new Properties();
    config.putAll(SETTINGS);
    config.put("process.roles", "broker,controller");
    config.put("node.id", String.valueOf(NODE_ID));
    config.put("log.dirs", directory.toString());
    config.put("listeners", "PLAINTEXT://" + broker + ",CONTROLLER://" + controller);
    config.put("controller.listener.names", "CONTROLLER");
    config.put("controller.quorum.voters", NODE_ID + "@" + controller);
    // There is no other broker to take over, so a pause on a busy machine must not fence this one.
    config.put("broker.session.timeout.ms", "120000");
    config.put("controlled.shutdown.enable", "false");

    format(directory);
    KafkaRaftServer server = new KafkaRaftServer(KafkaConfig.fromProps(config, false), Time.SYSTEM);
    try {
      server.startup();
    } catch (RuntimeException e) {
      server.shutdown();
      throw e;
    }
    return new LocalBroker(server, broker);
  }

  /** Returns the value for a client's {@code bootstrap.servers}. */
  public String address() {
    return address;
  }

  @Override
  public void close() {
    // With an interrupt pending, the broker would give up halfway and keep writing to its files.
    boolean interrupted = Thread.interrupted();
    server.shutdown();
    server.awaitShutdown();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static ServerSocket freePort() throws IOException {
    return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }

  private static void format(Path directory) throws Exception {
    new Formatter()
        .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
        .setClusterId(Uuid.randomUuid().toString())
        .setNodeId(NODE_ID)
        .setControllerListenerName("CONTROLLER")
        .addDirectory(directory.toString())
        .setMetadataLogDirectory(directory.toString())
        .run();
  }
}
