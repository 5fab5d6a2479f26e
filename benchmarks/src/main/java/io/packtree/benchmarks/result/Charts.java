package io.packtree.benchmarks.result;

import java.awt.BasicStroke;
import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.ChartFactory;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.labels.StandardCategoryItemLabelGenerator;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.data.category.DefaultCategoryDataset;

/** Bar charts of tables. */
public final class Charts {
  private static final List<Color> COLORS =
      List.of(new Color(0x0B6FA4), new Color(0xB0B7BF), new Color(0xE0A030), new Color(0x5FA55A));

  private Charts() {}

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
    JFreeChart chart =
        ChartFactory.createBarChart(
            table.title(),
            null,
            "speed as a multiple of " + baseline + "'s",
            bars,
            PlotOrientation.HORIZONTAL,
            true,
            false,
            false);
    style(chart.getCategoryPlot());
    ChartUtils.saveChartAsPNG(
        file.toFile(), chart, 900, 130 + bars.getColumnCount() * (10 + 15 * bars.getRowCount()));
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
    bars.setItemMargin(0.02);
    bars.setDefaultItemLabelGenerator(
        new StandardCategoryItemLabelGenerator(
            "{2}", new DecimalFormat("0.0", DecimalFormatSymbols.getInstance(Locale.ROOT))));
    bars.setDefaultItemLabelsVisible(true);
    for (int series = 0; series < COLORS.size(); series++) {
      bars.setSeriesPaint(series, COLORS.get(series));
    }
  }
}
