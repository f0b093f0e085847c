package dev.toolselect.examples.springai;

import dev.toolselect.api.Selection;
import dev.toolselect.core.ToolSelectors;
import java.util.List;
import java.util.function.Consumer;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** Holds a short conversation, and prints the tools that each model call is sent. */
@SpringBootApplication(proxyBeanMethods = false)
public class BoxOfficeApplication {

  public static void main(String[] args) {
    if (System.getenv().getOrDefault("OPENAI_API_KEY", "").isBlank()) {
      System.out.println("Set OPENAI_API_KEY to run this example.");
      return;
    }
    SpringApplication.run(BoxOfficeApplication.class, args).close();
  }

  /** Optional: it adds to what the properties have set. */
  @Bean
  Consumer<ToolSelectors.Builder> printSelections() {
    return selector -> selector.listener(BoxOfficeApplication::print);
  }

  @Bean
  CommandLineRunner conversation(ChatClient.Builder builder, ChatMemory memory, BoxOffice tools) {
    ChatClient chat =
        builder
            .defaultTools(tools)
            .defaultAdvisors(MessageChatMemoryAdvisor.builder(memory).build())
            .build();
    return args -> {
      for (String message : List.of("I want my money back", "It is 48213")) {
        System.out.println("User: " + message);
        String answer =
            chat.prompt()
                .user(message)
                .advisors(advisors -> advisors.param(ChatMemory.CONVERSATION_ID, "example"))
                .call()
                .content();
        System.out.println("Model: " + answer);
      }
    };
  }

  private static void print(Selection<?> selection) {
    System.out.printf(
        "Tools: %s, %d of %d tokens%n",
        selection.tools(), selection.tokensAfter(), selection.tokensBefore());
  }
}
