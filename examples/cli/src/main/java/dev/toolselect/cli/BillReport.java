package dev.toolselect.cli;

import static dev.toolselect.cli.Figures.format;
import static dev.toolselect.cli.Figures.percent;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.cli.page.EvaluationPage;
import dev.toolselect.core.eval.Bill;
import dev.toolselect.core.eval.Bill.Delivery;
import dev.toolselect.core.eval.Prices;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;

/** What each way of delivering tools costs, and which one pays. */
final class BillReport {
  private final List<Bill> bills;
  private final Prices prices;
  private final String size;
  private final Bill all;
  private final Bill cheapest;

  BillReport(List<Bill> bills, Prices prices, OptionalInt topK) {
    size = topK.isPresent() ? ", at --top-k " + topK.getAsInt() : "";
    this.bills = bills;
    this.prices = prices;
    all =
        bills.stream()
            .filter(bill -> bill.delivery() == Delivery.ALL_TOOLS)
            .findFirst()
            .orElseThrow();
    // A bill that lacks its rejected requests only looks cheap.
    cheapest =
        bills.stream()
            .filter(bill -> bill.rejected() == 0)
            .reduce(all, (best, next) -> next.cost() < best.cost() ? next : best);
  }

  void addTo(ObjectNode line) {
    ObjectNode json = line.putObject("bill");
    json.put("cacheRead", prices.cacheRead()).put("cacheWrite", prices.cacheWrite());
    json.put("minCacheTokens", prices.minCacheTokens()).put("cheapest", cheapest.delivery().name());
    ArrayNode rows = json.putArray("deliveries");
    for (Bill bill : bills) {
      rows.addObject()
          .put("delivery", bill.delivery().name())
          .put("cost", bill.cost())
          .put("meanTools", bill.meanTools())
          .put("inViewShare", bill.inViewShare())
          .put("wholeShare", bill.wholeShare())
          .put("searches", bill.searches())
          .put("requests", bill.requests())
          .put("rejected", bill.rejected());
    }
  }

  void addTo(EvaluationPage page) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "Delivery",
            "Cost",
            "Tools in view",
            "First calls",
            "Runs in view",
            "Searches",
            "Rejected"));
    for (List<String> cells : table().rows().subList(1, 1 + bills.size())) {
      // A terminal has the name last, after the numbers, where a phone would cut it off.
      List<String> row = new ArrayList<>(cells);
      Collections.rotate(row, 1);
      rows.add(row);
    }
    page.table("The bill", rows);
    page.note(caption() + ", simulated. " + verdict());
  }

  void print(PrintWriter out) {
    out.println();
    out.println(caption() + ":");
    table().print(out);
    out.println(verdict());
  }

  private String caption() {
    return format(
            "Input cost of %,d requests in uncached tokens, with a warm cache (reads %s, writes %s)",
            all.requests(), prices.cacheRead(), prices.cacheWrite())
        + size;
  }

  private Table table() {
    Table table =
        new Table(
            6,
            "COST",
            "TOOLS IN VIEW",
            "FIRST CALLS",
            "RUNS IN VIEW",
            "SEARCHES",
            "REJECTED",
            "DELIVERY");
    for (Bill bill : bills) {
      table.add(
          format("%,.0f", bill.cost()),
          format("%,.1f", bill.meanTools()),
          percent(bill.inViewShare()),
          percent(bill.wholeShare()),
          format("%,d", bill.searches()),
          format("%,d", bill.rejected()),
          name(bill));
    }
    return table;
  }

  private String verdict() {
    if (cheapest.delivery() == Delivery.ALL_TOOLS) {
      return "Filtering does not pay at these prices: sending all tools costs least.";
    }
    return format(
        "The cheapest is %s: %s less than all tools, with no search in %s of runs.%s",
        name(cheapest),
        percent(1 - cheapest.cost() / all.cost()),
        percent(cheapest.wholeShare()),
        cheapest.delivery() == Delivery.REMOVE
            ? " It is not for a model that binds its thinking."
            : "");
  }

  private static String name(Bill bill) {
    return switch (bill.delivery()) {
      case ALL_TOOLS -> "all tools";
      case REMOVE -> "remove";
      case APPEND -> "append";
      case FIXED_LIST -> "fixed list";
      case DEFER_LOADING -> "defer loading";
    };
  }
}
