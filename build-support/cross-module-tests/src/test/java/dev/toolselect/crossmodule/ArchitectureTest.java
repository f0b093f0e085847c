package dev.toolselect.crossmodule;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Holds the code to the tables of docs/architecture.md, and keeps internal types out of the API.
 */
class ArchitectureTest {
  private static final String OURS = "dev.toolselect.";
  private static final Path ROOT = Path.of(System.getProperty("repository"));
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(
              where -> !where.contains("/crossmodule/") || !where.contains("test-classes"))
          .withImportOption(where -> !where.contains("/testservers/"))
          .importPackages("dev.toolselect");

  /** The libraries that each module may use, beyond the JDK and JSpecify. */
  private static final Map<String, String> LIBRARIES =
      Map.ofEntries(
          Map.entry("api", ""),
          Map.entry(
              "core", "com.fasterxml.jackson com.github.benmanes com.knuddels org.slf4j org.yaml"),
          Map.entry("onnx", "ai.onnxruntime com.fasterxml.jackson"),
          Map.entry("pgvector", ""),
          Map.entry("http", "okhttp3 okio com.anthropic com.fasterxml.jackson"),
          Map.entry(
              "openai",
              "com.openai com.fasterxml.jackson com.github.benmanes com.knuddels org.slf4j"),
          Map.entry(
              "mcp",
              "io.modelcontextprotocol reactor org.reactivestreams com.fasterxml.jackson tools.jackson com.github.benmanes org.slf4j"),
          Map.entry(
              "langchain4j", "dev.langchain4j com.fasterxml.jackson com.github.benmanes org.slf4j"),
          Map.entry(
              "springai",
              "org.springframework reactor org.reactivestreams com.fasterxml.jackson org.slf4j"),
          Map.entry("testfixtures", "org.junit org.opentest4j"),
          Map.entry("micrometer", "io.micrometer"),
          Map.entry(
              "springboot",
              "dev.toolselect org.springframework io.micrometer com.openai reactor org.slf4j"));

  /** Returns the packages of the manual's table whose kind matches, in its order. */
  private static List<String> documented(String kind) throws IOException {
    return found(
        "(?m)^\\| `(\\S+)` \\| " + kind + " \\|",
        Files.readString(ROOT.resolve("docs/architecture.md")));
  }

  @Test
  void aPackageUsesOnlyThoseAboveItInTheManual() throws IOException {
    List<String> order = documented("(?:API|Internal)");

    assertThat(CLASSES.stream().map(ArchitectureTest::packageOf).distinct())
        .hasSameElementsAs(order);
    assertThat(
            CLASSES.stream()
                .flatMap(
                    type ->
                        targets(type)
                            .filter(
                                other ->
                                    isOurs(other)
                                        && order.indexOf(packageOf(other))
                                            > order.indexOf(packageOf(type)))
                            .map(other -> type.getName() + " uses " + other.getName())))
        .isEmpty();
  }

  @Test
  void modulesPointOnlyToApiAndCoreAndUseOnlyTheirOwnLibraries() {
    Set<String> faults = new TreeSet<>();
    for (JavaClass type : CLASSES) {
      String module = packageOf(type).replaceAll("\\..*", "");
      String libraries = "java javax com.sun.net org.jspecify " + LIBRARIES.get(module);
      List<String> allowed = new ArrayList<>(List.of(libraries.strip().split(" ")));
      allowed.addAll(List.of(OURS + module, OURS + "api", OURS + "core"));
      targets(type)
          .filter(
              other -> allowed.stream().noneMatch(name -> other.getName().startsWith(name + ".")))
          .forEach(other -> faults.add(type.getName() + " uses " + other.getName()));
    }
    assertThat(faults).isEmpty();
  }

  @Test
  void theApiShowsNoInternalTypeAndNoJackson() throws IOException {
    List<String> api = documented("API");
    List<JavaMethod> methods =
        CLASSES.stream()
            .filter(type -> api.contains(packageOf(type)) && isVisible(type))
            .flatMap(type -> type.getMethods().stream())
            .filter(ArchitectureTest::isOpen)
            .toList();
    assertThat(methods).hasSizeGreaterThan(200);
    assertThat(methods)
        .filteredOn(
            method ->
                method.getAllInvolvedRawTypes().stream()
                    .anyMatch(
                        type ->
                            isOurs(type)
                                ? !api.contains(packageOf(type)) || !isVisible(type)
                                : type.getName().contains("jackson")))
        .isEmpty();
  }

  private static Stream<JavaClass> targets(JavaClass type) {
    return type.getDirectDependenciesFromSelf().stream()
        .map(dependency -> dependency.getTargetClass().getBaseComponentType())
        .filter(target -> !target.isPrimitive());
  }

  private static boolean isOurs(JavaClass type) {
    return type.getName().startsWith(OURS);
  }

  private static String packageOf(JavaClass type) {
    return type.getPackageName().substring(OURS.length());
  }

  private static boolean isVisible(JavaClass type) {
    return isOpen(type) && type.getEnclosingClass().map(ArchitectureTest::isVisible).orElse(true);
  }

  private static boolean isOpen(HasModifiers member) {
    return member.getModifiers().contains(JavaModifier.PUBLIC)
        || member.getModifiers().contains(JavaModifier.PROTECTED);
  }

  private static List<String> found(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(match -> match.group(1)).toList();
  }
}
