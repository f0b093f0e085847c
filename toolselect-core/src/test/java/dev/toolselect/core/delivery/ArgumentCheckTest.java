package dev.toolselect.core.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArgumentCheckTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'required':['a']}                                | {'a':null}    | {}            | .a is required
          {'type':'integer'}                                | 2.0           | 2.5           | must be of type "integer"
          {'type':['string','null']}                        | null          | 1             | ["string","null"]
          {'type':'string','nullable':true}                 | null          | true          | must be of type
          {'enum':['a',1]}                                  | 1.0           | 'b'           | one of ["a",1]
          {'const':'a'}                                     | 'a'           | 'b'           | must be "a"
          {'minimum':1,'maximum':5}                         | 5             | 6             | at most 5
          {'minItems':1}                                    | [1]           | []            | at least 1 items
          {'properties':{'a':{'items':{'required':['b']}}}} | {'a':[],'z':1} | {'a':[{}]}   | .a[0].b is required
          {'prefixItems':[{}],'items':{'type':'string'}}    | [1,'a']       | [1,2]         | [1] must be
          {'properties':{'a':{}},'additionalProperties':false} | {'a':1}    | {'b':1}       | .b is not allowed
          {'additionalProperties':{'type':'number'}}        | {'a':1}       | {'a':''}      | .a must be
          {'anyOf':[{'required':['a']},{'required':['b']}]} | {'b':1}       | {}            | , or arguments.b
          {'allOf':[{'$ref':'#/$defs/n'}],'$defs':{'n':{'type':'number'}}} | 1 | []         | "number"
          {'type':'array','items':{'$ref':'#'}}             | [[[]]]        | [[1]]         | [0][0] must be
          """)
  void aRuleTakesOneValueAndSaysWhatIsWrongWithAnother(
      String schema, String good, String bad, String problem) throws IOException {
    assertThat(problems(schema, good)).isEmpty();
    assertThat(problems(schema, bad)).singleElement().asString().contains(problem);
  }

  @Test
  void whatIsNotUnderstoodIsAllowed() throws IOException {
    String schema =
        "{'$ref':'other.json','type':'thing','patternProperties':{'^a':{}},"
            + "'additionalProperties':false,'required':true}";
    assertThat(problems(schema, "{'ab':1}")).isEmpty();
  }

  @Test
  void workAndAnswerAreBounded() throws IOException {
    assertThat(problems("{'anyOf':[{'$ref':'#'},{'$ref':'#'}]}", "{}"))
        .singleElement()
        .asString()
        .contains("too deeply nested");
    assertThat(problems("{'items':false}", "[" + "1,".repeat(10_000) + "1]")).hasSize(8);
  }

  private static List<String> problems(String schema, String value) throws IOException {
    ObjectMapper json = new ObjectMapper();
    return ArgumentCheck.problems(
            json.readTree(schema.replace('\'', '"')), json.readTree(value.replace('\'', '"')))
        .orElse(List.of("too large or too deeply nested"));
  }
}
