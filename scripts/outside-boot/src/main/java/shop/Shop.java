package shop;

import java.util.ArrayList;
import java.util.List;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.ToolCallbackProvider;
import org.springframework.ai.tool.function.FunctionToolCallback;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** An application with 100 tools, and no code that knows of toolselect. */
@SpringBootApplication
public class Shop {
  public static void main(String[] args) {
    SpringApplication.run(Shop.class, args);
  }

  @Bean
  ToolCallbackProvider tools() {
    List<ToolCallback> tools = new ArrayList<>();
    for (String verb : "create cancel list update archive export approve copy share print".split(" ")) {
      for (String noun : "order invoice ticket event coupon venue seat parcel review report".split(" ")) {
        tools.add(
            FunctionToolCallback.builder(verb + "_" + noun, () -> verb + " " + noun + ": done")
                .description(verb + " a customer's " + noun + ". It is logged with the time and the clerk.".repeat(12))
                .build());
      }
    }
    return ToolCallbackProvider.from(tools);
  }

  @Bean
  CommandLineRunner ask(ChatClient.Builder chat, ToolCallbackProvider tools) {
    return args ->
        System.out.println(
            "Answer: " + chat.build().prompt("Please cancel my order").toolCallbacks(tools).call().content());
  }
}
