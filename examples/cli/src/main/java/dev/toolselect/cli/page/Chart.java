package dev.toolselect.cli.page;

import static dev.toolselect.cli.page.Html.fill;

import dev.toolselect.cli.page.EvaluationPage.Point;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Both shares against one cost, as SVG. It is as narrow as a phone, and scales up from there. */
final class Chart {
  private static final double LEFT = 40;
  private static final double WIDTH = 296;
  private static final double TOP = 10;
  private static final double HEIGHT = 200;
  private static final int MAX_STEPS = 6;

  private final List<Point> curve;
  private final Point own;
  private final ToDoubleFunction<Point> cost;
  private final double step;
  private final int steps;

  Chart(List<Point> curve, Point own, ToDoubleFunction<Point> cost) {
    this.curve = curve;
    this.own = own;
    this.cost = cost;
    double most =
        Stream.concat(curve.stream(), Stream.of(own)).mapToDouble(cost).reduce(1, Math::max);
    double power = Math.pow(10, Math.floor(Math.log10(Math.max(1, most / MAX_STEPS))));
    step =
        DoubleStream.of(power, 2 * power, 5 * power)
            .filter(round -> round * MAX_STEPS >= most)
            .findFirst()
            .orElse(10 * power);
    steps = (int) Math.ceil(most / step);
  }

  Html svg(String measure, String unit) {
    return fill(
        """
        <svg viewBox="0 0 360 250" role="img" aria-label="%s against %s">
        %s
        %s
        <text x="%.0f" y="246" text-anchor="middle">%s</text>
        %s
        %s
        </svg>""",
        measure,
        unit.toLowerCase(Locale.ROOT),
        Html.join(IntStream.of(0, 25, 50, 75, 100).mapToObj(Chart::gridLine)),
        Html.join(IntStream.rangeClosed(0, steps).mapToObj(i -> tick(i * step))),
        LEFT + WIDTH / 2,
        unit,
        series("complete", Point::complete),
        series("recall", Point::recall));
  }

  private static Html gridLine(int percent) {
    double y = y(percent / 100.0);
    return fill(
        "<path class=\"grid\" d=\"M%.0f %.0fh%.0f\"/>"
            + "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"end\">%d%%</text>",
        LEFT, y, WIDTH, LEFT - 6, y + 4, percent);
  }

  private Html tick(double value) {
    String label =
        step < 1000 || value == 0 ? Long.toString((long) value) : (long) (value / 1000) + "k";
    return fill(
        "<text x=\"%.1f\" y=\"%.0f\" text-anchor=\"middle\">%s</text>",
        x(value), TOP + HEIGHT + 17, label);
  }

  private Html series(String name, ToDoubleFunction<Point> share) {
    return fill(
        "<g class=\"%s\"><polyline points=\"%s\"/>%s%s</g>",
        name,
        Html.join(
            curve.stream()
                .map(p -> fill("%.1f,%.1f", x(cost.applyAsDouble(p)), y(share.applyAsDouble(p))))),
        Html.join(curve.stream().map(point -> dot(point, share, "dot", 3))),
        dot(own, share, "own", 7));
  }

  private Html dot(Point point, ToDoubleFunction<Point> share, String kind, int radius) {
    double value = share.applyAsDouble(point);
    return fill(
        "<circle class=\"%s\" cx=\"%.1f\" cy=\"%.1f\" r=\"%d\"><title>%s: %.1f%%</title></circle>",
        kind, x(cost.applyAsDouble(point)), y(value), radius, point.setting(), 100 * value);
  }

  private double x(double value) {
    return LEFT + WIDTH * value / (step * steps);
  }

  private static double y(double share) {
    return TOP + HEIGHT * (1 - share);
  }
}
