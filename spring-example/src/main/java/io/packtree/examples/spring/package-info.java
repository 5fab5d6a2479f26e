/** A Spring Boot application, moved to PackTree by one line of application.properties. */
@NullMarked
package io.packtree.examples.spring;

import org.jspecify.annotations.NullMarked;
