package io.packtree.examples.demo;

/** The input cannot be used. The message is for the user, and names the cause and the remedy. */
final class BadInputException extends Exception {
  private static final long serialVersionUID = 1L;

  BadInputException(String message) {
    super(message);
  }

  /** Returns the same problem, with its place in front. */
  BadInputException at(String place) {
    return new BadInputException(place + ": " + getMessage());
  }
}
