package dev.toolselect.examples.langchain4j;

import dev.langchain4j.agent.tool.P;
import dev.langchain4j.agent.tool.Tool;
import dev.toolselect.api.Selectable;

/** Ordinary LangChain4j tools, with made-up answers. */
final class Shop {
  @Tool("Look up an order's items, price and status")
  String getOrder(@P(name = "orderId") String orderId) {
    return "Order " + orderId + ": one kettle, 40 euros, delivered, can be refunded";
  }

  @Selectable(examples = "I want my money back", prerequisites = "getOrder")
  @Tool("Refund an order to the original payment method")
  String refundOrder(@P(name = "orderId") String orderId) {
    return "Order " + orderId + " is refunded";
  }

  @Tool("Find out where a parcel is")
  String trackParcel(@P(name = "trackingCode") String trackingCode) {
    return "Parcel " + trackingCode + " arrives tomorrow";
  }

  @Tool("Search the catalog for products")
  String searchProducts(@P(name = "words") String words) {
    return "No product matches " + words;
  }

  @Tool("Change the customer's delivery address")
  String changeAddress(@P(name = "address") String address) {
    return "Parcels now go to " + address;
  }

  @Tool("Send a link to reset the customer's password")
  String resetPassword() {
    return "The link is sent";
  }

  @Tool("Subscribe the customer to the newsletter")
  String subscribe() {
    return "Subscribed";
  }

  @Tool("Give the opening hours of the shop")
  String openingHours() {
    return "Monday to Saturday, 9 to 18";
  }
}
