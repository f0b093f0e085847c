package dev.toolselect.core.request;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.request.json.UnfilterableException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class UnchangedTest {
  @ParameterizedTest
  @EnumSource
  void everyInternalKindHasAPublicReason(UnfilterableException.Kind kind) {
    assertThat(Unchanged.Reason.values()).extracting(Enum::name).contains(kind.name());
  }
}
