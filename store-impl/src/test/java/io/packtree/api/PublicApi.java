package io.packtree.api;

import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.packtree.codecs.Codec;
import io.packtree.internal.kafka.settings.Settings;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.junit.platform.commons.support.ReflectionSupport;

/** What users of the codecs and the store may rely on, as one line for each promise. */
final class PublicApi {
  private static final int VISIBLE = Modifier.PUBLIC | Modifier.PROTECTED;
  private static final int PROMISED =
      VISIBLE | Modifier.STATIC | Modifier.FINAL | Modifier.ABSTRACT;

  private static final Pattern NOT_API = Pattern.compile("\\.(internal|testdata)\\.");

  private final SortedSet<String> lines = new TreeSet<>();

  private PublicApi() {}

  static SortedSet<String> describe() throws ReflectiveOperationException {
    PublicApi api = new PublicApi();
    for (Class<?> type :
        ReflectionSupport.findAllClassesInPackage(
            "io.packtree",
            found -> isVisible(found) && !isOfTheTests(found),
            name -> !NOT_API.matcher(name).find())) {
      api.addType(type);
    }
    api.addSettings();
    return api.lines;
  }

  private static boolean isOfTheTests(Class<?> type) {
    return type.getProtectionDomain()
        .getCodeSource()
        .equals(PublicApi.class.getProtectionDomain().getCodeSource());
  }

  private static boolean isVisible(Class<?> type) {
    return type == null
        || ((type.getModifiers() & VISIBLE) != 0 && isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(Member member) {
    return (member.getModifiers() & VISIBLE) != 0 && !member.isSynthetic();
  }

  private void add(String owner, String promise) {
    lines.add(owner + ": " + promise.replaceAll("java\\.lang\\.(?=[A-Z])", ""));
  }

  private void addType(Class<?> type) throws IllegalAccessException {
    String name = type.getName();
    String kind = type.isInterface() ? "interface" : type.isEnum() ? "enum" : "class";
    add(name, modifiers(type.getModifiers()) + (type.isSealed() ? " sealed " : " ") + kind);
    if (type.getTypeParameters().length > 0) {
      add(name, "has parameters" + parameters(type.getTypeParameters()));
    }
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .filter(supertype -> !supertype.equals(Object.class))
        .forEach(supertype -> add(name, "is a " + supertype.getTypeName()));

    for (Field field : type.getDeclaredFields()) {
      if (isVisible(field)) {
        add(name, declaration(field));
      }
    }
    Stream.<Executable[]>of(type.getDeclaredConstructors(), type.getDeclaredMethods())
        .flatMap(Arrays::stream)
        .filter(PublicApi::isVisible)
        .forEach(executable -> add(name, signature(executable)));
  }

  private static String declaration(Field field) throws IllegalAccessException {
    if (field.isEnumConstant()) {
      return "constant " + field.getName();
    }
    String declaration =
        String.join(
            " ",
            modifiers(field.getModifiers()),
            field.getGenericType().getTypeName(),
            field.getName());
    boolean isInlined =
        Modifier.isStatic(field.getModifiers())
            && (field.getType().isPrimitive() || field.getType() == String.class);
    return isInlined ? declaration + " = " + field.get(null) : declaration;
  }

  private static String signature(Executable executable) {
    String name =
        executable instanceof Method method
            ? method.getGenericReturnType().getTypeName() + " " + method.getName()
            : "new";
    String arguments = names(executable.getGenericParameterTypes(), ", ");
    String exceptions = names(executable.getGenericExceptionTypes(), ", ");
    return "%s%s %s(%s)%s"
        .formatted(
            modifiers(executable.getModifiers()),
            parameters(executable.getTypeParameters()),
            name,
            executable.isVarArgs() ? arguments.replaceFirst("\\[]$", "...") : arguments,
            exceptions.isEmpty() ? "" : " throws " + exceptions);
  }

  private static String modifiers(int modifiers) {
    return Modifier.toString(modifiers & PROMISED);
  }

  private static String parameters(TypeVariable<?>[] variables) {
    return variables.length == 0
        ? ""
        : Arrays.stream(variables)
            .map(variable -> variable.getName() + " extends " + names(variable.getBounds(), " & "))
            .map(variable -> variable.replaceFirst(" extends java\\.lang\\.Object$", ""))
            .collect(Collectors.joining(", ", " <", ">"));
  }

  private static String names(Type[] types, String separator) {
    return Arrays.stream(types).map(Type::getTypeName).collect(Collectors.joining(separator));
  }

  /** The settings are those that the error for an unknown one lists. */
  private void addSettings() throws ReflectiveOperationException {
    String refusal =
        catchThrowableOfType(
                ConfigException.class, () -> Settings.of(Map.of("packtree.?", ""), Map.of()))
            .getMessage();
    Settings defaults = Settings.of(Map.of(), Map.of());
    Pattern setting = Pattern.compile("packtree(\\.\\w+)+");
    for (String name : setting.matcher(refusal).results().map(MatchResult::group).toList()) {
      Object value = Settings.class.getMethod(accessorOf(name)).invoke(defaults);
      add(name, value.equals(OptionalLong.empty()) ? "is optional" : "defaults to " + value);
    }
    for (Codec codec : Codec.values()) {
      add("packtree.codec", "accepts %s for %s, id %s".formatted(codec.label(), codec, codec.id()));
    }
  }

  /** Turns packtree.cache.bytes into cacheBytes. */
  private static String accessorOf(String setting) {
    return Pattern.compile("\\.(.)")
        .matcher(setting.substring("packtree.".length()))
        .replaceAll(initial -> initial.group(1).toUpperCase(Locale.ROOT));
  }
}
