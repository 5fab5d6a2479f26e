package io.packtree.benchmarks.result;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Paint;
import java.io.IOException;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.ChartFactory;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.labels.ItemLabelAnchor;
import org.jfree.chart.labels.ItemLabelPosition;
import org.jfree.chart.labels.StandardCategoryItemLabelGenerator;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.chart.ui.TextAnchor;
import org.jfree.data.category.DefaultCategoryDataset;

/** Bar charts of tables. */
public final class Charts {
  private static final List<Color> COLORS =
      List.of(new Color(0x0B6FA4), new Color(0xB0B7BF), new Color(0xE0A030), new Color(0x5FA55A));

  /** A speed as a multiple of the baseline's. Those of a group share a colour. */
  public record Bar(String group, String label, double times) {}

  private Charts() {}

  /** One line for each bar. It draws nothing if there are none. */
  public static void drawGroups(String title, List<Bar> bars, String baseline, Path file)
      throws IOException {
    if (bars.isEmpty()) {
      return;
    }
    DefaultCategoryDataset lines = new DefaultCategoryDataset();
    bars.forEach(bar -> lines.addValue(bar.times(), "", bar.group() + ": " + bar.label()));
    List<String> groups = bars.stream().map(Bar::group).distinct().toList();
    JFreeChart chart = barChart(title, lines, baseline);
    chart.removeLegend();
    chart
        .getCategoryPlot()
        .setRenderer(
            new BarRenderer() {
              @Override
              public Paint getItemPaint(int series, int line) {
                return COLORS.get(groups.indexOf(bars.get(line).group()) % COLORS.size());
              }
            });
    style(chart.getCategoryPlot());
    ChartUtils.saveChartAsPNG(file.toFile(), chart, 900, 90 + 21 * bars.size());
  }

  /**
   * Each peer's speed as a multiple of the baseline's, for the rows that are times of operations.
   */
  public static void drawSpeedUps(Table table, String baseline, Path file) throws IOException {
    DefaultCategoryDataset bars = new DefaultCategoryDataset();
    for (String peer : table.peers()) {
      for (String row : table.rows()) {
        if (!peer.equals(baseline) && table.unit(row).equals("ns")) {
          table.advantage(row, peer, baseline).ifPresent(times -> bars.addValue(times, peer, row));
        }
      }
    }
    if (bars.getRowCount() == 0) {
      return;
    }
    JFreeChart chart = barChart(table.title(), bars, baseline);
    style(chart.getCategoryPlot());
    ChartUtils.saveChartAsPNG(
        file.toFile(), chart, 900, 130 + bars.getColumnCount() * (10 + 15 * bars.getRowCount()));
  }

  private static JFreeChart barChart(String title, DefaultCategoryDataset bars, String baseline) {
    String axis = "speed as a multiple of " + baseline + "'s";
    return ChartFactory.createBarChart(
        title, null, axis, bars, PlotOrientation.HORIZONTAL, true, false, false);
  }

  private static void style(CategoryPlot plot) {
    plot.setBackgroundPaint(Color.WHITE);
    plot.setOutlineVisible(false);
    plot.setRangeGridlinePaint(Color.LIGHT_GRAY);
    plot.addRangeMarker(new ValueMarker(1, Color.DARK_GRAY, new BasicStroke(1)));
    plot.getDomainAxis().setMaximumCategoryLabelWidthRatio(0.35f);
    plot.getRangeAxis().setUpperMargin(0.08);
    BarRenderer bars = (BarRenderer) plot.getRenderer();
    bars.setBarPainter(new StandardBarPainter());
    bars.setShadowVisible(false);
    bars.setItemMargin(0.02);
    bars.setDefaultItemLabelGenerator(
        new StandardCategoryItemLabelGenerator(
            "{2}", new DecimalFormat("0.0", DecimalFormatSymbols.getInstance(Locale.ROOT))));
    bars.setDefaultItemLabelsVisible(true);
    bars.setDefaultPositiveItemLabelPosition(
        new ItemLabelPosition(ItemLabelAnchor.OUTSIDE3, TextAnchor.CENTER_LEFT));
    for (int series = 0; series < COLORS.size(); series++) {
      bars.setSeriesPaint(series, COLORS.get(series));
    }
  }
}
