package dev.toolselect.core.index;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.index.Schema.Field;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaTest {
  @Test
  void readsFieldsOutermostFirst() {
    assertThat(
            fields(
                """
        {'required': ['id'], 'properties': {
          'lines': {'items': {'required': ['sku'], 'properties': {'sku': {}}}},
          'id': {'description': 'The order', 'enum': ['a', 1, null, 'b']}}}"""))
        .containsExactly(
            new Field("lines", "", false, List.of()),
            new Field("id", "The order", true, List.of("a", "b")),
            new Field("sku", "", false, List.of()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'$ref': '#/$defs/S'}",
        "{'items': {'$ref': '#/$defs/S'}}",
        "{'anyOf': [{'$ref': '#/$defs/S'}, {'type': 'null'}]}"
      })
  void findsAnEnumBehindAReference(String property) {
    assertThat(
            fields(
                "{'$defs': {'S': {'description': 'State', 'enum': ['open']}}, 'properties': {'s': "
                    + property
                    + "}}"))
        .containsExactly(new Field("s", "State", false, List.of("open")));
  }

  @Test
  void walksEachPartOfACycleOnce() {
    assertThat(
            fields(
                """
        {'allOf': [{'$ref': '#/$defs/A'}, {'$ref': '#/$defs/Self'}], '$defs': {
          'A': {'properties': {'b': {'$ref': '#/$defs/B'}}},
          'B': {'properties': {'a': {'$ref': '#/$defs/A'}, 'root': {'$ref': '#'}}},
          'Self': {'$ref': '#/$defs/Self'}}}"""))
        .map(Field::name)
        .containsExactly("b", "a", "root");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "true",
        "null",
        "[]",
        "{'$ref': '#/nowhere'}",
        "{'$ref': 'other.json#/a'}",
        "{'$ref': 7}",
        "{'$ref': '#/a/99999999999999999999/~'}",
        "{'description': null, 'enum': 3, 'properties': [1], 'items': 'x'}"
      })
  void anOddPropertyKeepsItsName(String property) {
    assertThat(fields("{'properties': {'p': " + property + "}}"))
        .containsExactly(new Field("p", "", false, List.of()));
  }

  @Test
  void depthAndSizeAreBounded() {
    assertThat(fields("{'properties': {'p': ".repeat(300) + "{}" + "}}".repeat(300))).hasSize(4);
    String many =
        IntStream.range(0, 1_000)
            .mapToObj(i -> "'p" + i + "': {}")
            .collect(Collectors.joining(","));
    assertThat(fields("{'properties': {" + many + "}}")).hasSize(128);
    Field big =
        fields(
                "{'properties': {'p': {'description': '"
                    + "x".repeat(9_999)
                    + "', 'enum': ["
                    + "'v',".repeat(99)
                    + "'v']}}}")
            .get(0);
    assertThat(big.description()).hasSize(500);
    assertThat(big.values()).hasSize(32);
  }

  @Test
  void noSchemaHasNoFieldsAndBrokenJsonIsToldApart() {
    assertThat(Schema.fields(" ")).contains(List.of());
    assertThat(Schema.fields("{oops")).isEmpty();
    assertThat(Schema.fields("[".repeat(100_000))).isEmpty();
  }

  private static List<Field> fields(String json) {
    return Schema.fields(json.replace('\'', '"')).orElseThrow();
  }
}
