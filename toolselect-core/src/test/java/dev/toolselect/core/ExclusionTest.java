package dev.toolselect.core;

import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.request.ToolNames;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExclusionTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          *delete*        | DeleteUser bulkDelete DELETE_ALL undelete       | get_user
          delete_user     | deleteUser delete-user Delete.User deleteuser   | delete_users
          DeleteUser      | delete_user crm__delete_user mcp__crm__deleteUser | bulk_delete_user
          *_delete_*      | a_delete_b aDeleteB delete_b a.delete           | list_deleted_b a_undelete_b
          admin_*         | AdminReset admin.reset ADMINRESET crm__admin-reset | administrator_list is_admin_user
          get_?           | get_a getA GET-A get__                          | get get_ab
          get?user        | get_user getUser getXuser                       | get_my_user
          *post*          | PostNote repost_note                            | repo_status
          *deleteuser*    | bulk_delete_user bulkDeleteUsers                | delete_a_user
          _*              | _private                                        | public get_private
          *.*             | files.read                                      | files_read
          git__*          | git__push Git__push git_push mcp__git__push     | github__push git_lab__push vcs__git_push
          *__delete       | crm__delete crm__Delete                         | crm__bulk_delete
          mcp__crm__wipe  | crm__wipe mcp_crm_wipe CRM__Wipe                | wipe erp__wipe erp__crm_wipe
          mcp_crm_wipe    | crm__wipe mcp__crm__wipe                        | erp__wipe
          mcp__crm        | crm__wipe mcp__crm__wipe                        | crm_eu__wipe erp__crm
          @crm/wipe       | crm__wipe crm.wipe                              | erp__wipe
          удалить_*       | УдалитьФайл удалить-файл                        | создать_файл
          删除*           | 删除用户 crm__删除                               | 查询用户 delete
          größe_ändern    | GRÖSSE-ÄNDERN gro\u0308ßeÄndern                 | größe_lesen
          """)
  void aBanHoldsInEverySpellingAndSparesOtherNames(String pattern, String banned, String spared) {
    List<ToolDefinition> tools =
        Stream.of((banned + " " + spared).split(" ")).map(name -> tool(name, "")).toList();
    assertThat(left(pattern, tools)).containsExactly(spared.split(" "));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "files.erase",
        "删除",
        "a_server_with_a_long_name__and_a_tool_whose_name_is_longer_than_providers_take"
      })
  void aBanKnowsTheNameThatIsSentToAProvider(String own) {
    String sent = ToolNames.legal(own);
    ToolDefinition other = tool(ToolNames.legal("查询"), "");
    assertThat(left(own, List.of(tool(sent, ""), other))).containsExactly(other.name());
    assertThat(left(sent, List.of(tool(own, ""), other))).containsExactly(other.name());
  }

  @Test
  void aBanMayNameTheServerThatIsOnlyAToolsCategory() {
    List<ToolDefinition> tools = List.of(ToolDefinition.builder("wipe").category("crm").build());
    assertThat(left("mcp__crm__wipe", tools)).isEmpty();
    assertThat(left("crm__*", tools)).isEmpty();
    assertThat(left("erp__wipe", tools)).containsExactly("wipe");
    assertThat(left("crm*", tools)).containsExactly("wipe");
  }

  @Test
  void aBanThatMatchesInAnotherSpellingIsNoMistake() {
    ToolSelector strict = ToolSelectors.builder().exclude("delete_*").strict(true).build();
    assertThat(names(strict.select("", List.of(tool("DeleteUser", ""), tool("get_user", "")))))
        .containsExactly("get_user");
  }

  private static List<String> left(String pattern, List<ToolDefinition> tools) {
    return names(ToolSelectors.builder().exclude(pattern).build().select("", tools));
  }
}
