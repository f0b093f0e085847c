package dev.toolselect.core.request;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AttachmentsTest {

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'type':'file','file':{'filename':'Lease.PDF','file_id':'f'}}                 | pdf file
          {'type':'image_url','image_url':{'url':'data:image/png;base64,AA'}}           | image
          {'type':'document','source':{'type':'base64','media_type':'application/pdf'}} | pdf document
          {'type':'input_audio','input_audio':{'data':'AA','format':'wav'}}             | wav audio
          {'inlineData':{'mimeType':'video/mp4','data':'AA'}}                           | mp4 video
          {'document':{'format':'csv','name':'sales'}}                                  | csv document
          """)
  void theKindOfAnAttachmentFollowsItsCaption(String part, String kind) {
    Picks selector = new Picks("a");
    String body =
        "{'messages':[{'role':'user','content':[{'type':'text','text':'see this'},%s]}],'tools':[{'function':{'name':'a'}},{'function':{'name':'b'}}]}";

    RequestFilter.of(selector).filter(body.formatted(part).replace('\'', '"'));

    assertThat(selector.asked.query()).isEqualTo("see this\nAttached " + kind + ".");
  }
}
