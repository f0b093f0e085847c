package dev.toolselect.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.toolselect.core.request.ToolNames;
import java.util.List;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class ToolNamesTest {
  @Property(seed = "5", tries = 200)
  void everyNameBecomesLegalAndMapsBack(@ForAll Set<@StringLength(max = 200) String> names) {
    ToolNames back = ToolNames.of(names);
    for (String name : names) {
      String legal = ToolNames.legal(name);
      assertThat(legal).matches("[a-zA-Z_][a-zA-Z0-9_-]{0,63}").isEqualTo(ToolNames.legal(legal));
      assertThat(back.original(legal)).contains(name);
    }
  }

  /** Users' stored conversations hold these names. */
  @Test
  void theNamesAreFixed() {
    assertThat(ToolNames.legal("get_order-2")).isEqualTo("get_order-2");
    assertThat(ToolNames.legal("3d_view")).isEqualTo("_3d_view_e1ef6e76");
    assertThat(ToolNames.legal("files.read")).isEqualTo("files_read_96baace0");
    assertThat(ToolNames.legal("server__" + "x".repeat(100) + "_list"))
        .isEqualTo("server__" + "x".repeat(10) + "-" + "x".repeat(31) + "_list_c5368b67");
  }

  @Test
  void aCollisionIsRefusedAndAnInventedNameIsUnknown() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ToolNames.of(List.of("a.b", ToolNames.legal("a.b"))))
        .withMessageContaining("\"a.b\"");
    assertThat(ToolNames.of(List.of("a.b", "a_b", "a/b")).original("a-b")).isEmpty();
  }
}
