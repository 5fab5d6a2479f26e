package io.packtree.examples.spring;

import io.packtree.streams.PackTreeDslStoreSuppliers;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.EnableKafkaStreams;
import org.springframework.kafka.config.KafkaStreamsConfiguration;

/** Counts each user's page views. It is application.properties that chooses PackTree. */
@SpringBootApplication
@EnableKafkaStreams
public class PageViewsApplication {
  @Bean
  KTable<Long, Long> totals(StreamsBuilder builder) {
    return builder.stream("views", Consumed.with(Serdes.Long(), Serdes.String()))
        .groupByKey()
        .count(Materialized.as("totals"));
  }

  /** Optional. Without it, a mistake in the settings shows only after the context has started. */
  @Bean
  InitializingBean checkPackTreeSettings(KafkaStreamsConfiguration configuration) {
    StreamsConfig config = new StreamsConfig(configuration.asProperties());
    return () -> new PackTreeDslStoreSuppliers().configure(config.originals());
  }

  public static void main(String[] args) {
    SpringApplication.run(PageViewsApplication.class, args);
  }
}
