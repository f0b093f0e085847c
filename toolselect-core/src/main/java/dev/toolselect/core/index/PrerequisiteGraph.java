package dev.toolselect.core.index;

import dev.toolselect.core.index.AnalyzedList.Link;
import dev.toolselect.core.text.Identifiers;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Infers which tools of a list supply what another needs. Users ask for the end of a chain ("who
 * directed Alien?") and leave out the lookup that gives the film's id.
 */
final class PrerequisiteGraph {
  /** Descriptions name alternatives as well as prerequisites. */
  private static final float MENTIONED = 0.7f;

  private static final int MAX_CANDIDATES = 32;

  private final AnalyzedList list;
  private final Map<Integer, List<List<Link>>> known = new ConcurrentHashMap<>();

  PrerequisiteGraph(AnalyzedList list) {
    this.list = list;
  }

  /** Returns, for each of a tool's needs, the tools that could each meet it. */
  List<List<Link>> of(int dependant) {
    return known.computeIfAbsent(dependant, this::find);
  }

  private List<List<Link>> find(int dependant) {
    AnalyzedTool tool = list.get(dependant);
    List<List<Link>> needs = new ArrayList<>();
    for (long thing : tool.ids().needs()) {
      List<Link> links = links(list.table.suppliers.inCategory(tool.tool().category(), thing));
      // A category may be as small as one class, but ids do not pass from one server to another.
      needs.add(
          links.isEmpty()
              ? links(list.table.suppliers.withPrefix(Identifiers.prefix(tool.name()), thing))
              : links);
    }
    // A description names its neighbours without the prefix that a host gives a server's tools.
    for (String mention : tool.mentions()) {
      int server = tool.name().indexOf("__");
      int other = server < 0 ? -1 : list.positionOf(tool.name().substring(0, server + 2) + mention);
      other = other >= 0 ? other : list.positionOf(mention);
      if (other >= 0 && other != dependant) {
        needs.add(List.of(new Link(other, MENTIONED)));
      }
    }
    return needs;
  }

  private List<Link> links(List<SupplierIndex.Source> sources) {
    List<Link> links = new ArrayList<>();
    for (int i = 0; i < sources.size() && links.size() < MAX_CANDIDATES; i++) {
      int position = list.rows.position(sources.get(i).row());
      if (position >= 0) {
        links.add(new Link(position, sources.get(i).strength()));
      }
    }
    return links;
  }
}
