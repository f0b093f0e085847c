package dev.toolselect.examples.springai;

import org.springframework.ai.tool.annotation.Tool;
import org.springframework.stereotype.Component;

/** Ordinary Spring AI tools, with made-up answers. */
@Component
final class BoxOffice {
  @Tool(description = "List the coming shows and concerts in a city.")
  String listEvents(String city) {
    return "Hamlet is on in " + city + " on Friday.";
  }

  @Tool(description = "Reserve seats for an event.")
  String reserveSeats(String event, int seats) {
    return seats + " seats are reserved for " + event + ".";
  }

  @Tool(description = "Refund an order to the original payment method.")
  String refundOrder(String orderId) {
    return "Order " + orderId + " is refunded.";
  }

  @Tool(description = "Find a car park near a venue.")
  String findParking(String venue) {
    return "There is a car park behind " + venue + ".";
  }

  @Tool(description = "Change the email address of the customer's account.")
  String changeEmail(String address) {
    return "The address is now " + address + ".";
  }

  @Tool(description = "Get the weather forecast for a city.")
  String getWeather(String city) {
    return "Rain in " + city + ".";
  }
}
