package dev.toolselect.springboot;

import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.TicketingCatalog;
import java.util.List;
import org.springframework.beans.BeansException;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

/** An application for a class path that lacks all that is optional. */
@EnableAutoConfiguration
final class PlainApplication {
  private PlainApplication() {}

  public static void main(String[] args) {
    for (String provider : List.of("local", "openai", "embedding-model")) {
      try (var beans =
          SpringApplication.run(PlainApplication.class, "--toolselect.provider=" + provider)) {
        System.out.println(
            "Selected: "
                + beans
                    .getBean(ToolSelector.class)
                    .select("I want my money back", TicketingCatalog.tools()));
      } catch (BeansException e) {
        System.out.println("Refused: " + e.getMostSpecificCause().getMessage());
      }
    }
  }
}
