package io.packtree.cli;

import java.util.Map;

/**
 * An entry with the key and the value that Streams gave.
 *
 * @param times a window's start, a session's start and end, or a version's from and to, in that
 *     order and by those names
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
record Entry(byte[] key, Map<String, Long> times, byte[] value) {}
