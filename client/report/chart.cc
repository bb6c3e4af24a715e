#include "client/report/chart.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "client/text/source.h"
#include "client/text/strings.h"

namespace cubicut::cli {
namespace {

// Okabe and Ito's colours, which people with any common colour blindness tell apart.
constexpr auto kSeriesColours = std::to_array<std::string_view>(
    {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"});
constexpr auto kSeriesMarkers =
    std::to_array<std::string_view>({"m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0", "m-2.5-2.5h5v5h-5z",
                                     "m0-3.5l3.5 6h-7z", "m0-3.5l3.5 3.5l-3.5 3.5l-3.5-3.5z"});

std::string_view ColourOf(size_t style) { return kSeriesColours[style % kSeriesColours.size()]; }

// Dashed once the colours repeat.
std::string StrokeOf(size_t style) {
  return Cat("stroke-width=\"1.6\" stroke=\"", ColourOf(style), '"',
             style < kSeriesColours.size() ? "" : " stroke-dasharray=\"4 3\"");
}

double Pixel(double place) { return std::round(10 * place) / 10; }

// Maps an axis's values to the pixels from `begin` to `end`.
class Scale {
 public:
  Scale(const Axis& axis, std::vector<double> values, double begin, double end)
      : logarithmic_(axis.logarithmic), begin_(begin), end_(end) {
    values.insert(values.end(), axis.includes.begin(), axis.includes.end());
    std::erase_if(values, [&](double v) { return !std::isfinite(v) || (logarithmic_ && v <= 0); });
    if (values.empty()) values = {1};
    low_ = Position(*std::min_element(values.begin(), values.end()));
    high_ = Position(*std::max_element(values.begin(), values.end()));
    const double size = std::max(std::abs(low_), std::abs(high_));
    const double range = high_ - low_;
    const double margin = range > 1e-9 * size + 1e-200 ? 0.04 * range : std::max(0.5, 0.01 * size);
    low_ -= margin;
    high_ += margin;
  }

  double operator()(double value) const {
    const double position = logarithmic_ && value <= 0 ? low_ : Position(value);
    return Pixel(begin_ +
                 (end_ - begin_) * std::clamp((position - low_) / (high_ - low_), 0.0, 1.0));
  }

  std::vector<double> Ticks() const {
    std::vector<double> ticks;
    if (logarithmic_) {
      for (int power = static_cast<int>(std::floor(low_)); power <= high_; ++power) {
        for (double factor : {1, 2, 5}) {
          const double tick = factor * std::pow(10, power);
          const bool wanted = factor == 1 || high_ - low_ < 2.2;
          if (wanted && Position(tick) >= low_ && Position(tick) <= high_) ticks.push_back(tick);
        }
      }
      return ticks;
    }
    const double rough = (high_ - low_) / 6;
    const double unit = std::pow(10, std::floor(std::log10(rough)));
    const double step = unit * (rough <= 2 * unit ? 2 : rough <= 5 * unit ? 5 : 10);
    for (auto k = static_cast<int64_t>(std::ceil(low_ / step)); k * step <= high_; ++k) {
      ticks.push_back(k * step);
    }
    return ticks;
  }

 private:
  double Position(double value) const { return logarithmic_ ? std::log10(value) : value; }

  bool logarithmic_;
  double begin_;
  double end_;
  double low_;
  double high_;
};

void WriteLabel(double x, double y, std::string_view attributes, std::string_view text,
                Output& out) {
  out << "<text x=\"" << Pixel(x) << "\" y=\"" << Pixel(y) << "\" " << attributes << '>'
      << Escaped(text) << "</text>\n";
}

void WriteSeries(const Series& series, const Scale& x, const Scale& y, bool steps, Output& out) {
  const std::vector<Sample>& samples = series.samples;
  if (samples.empty()) return;
  const std::string_view colour = ColourOf(series.style);
  if (!steps) {
    out << "<polygon fill=\"" << colour << "\" opacity=\".18\" points=\"";
    for (const Sample& s : samples) out << x(s.x) << ',' << y(s.high) << ' ';
    for (size_t k = samples.size(); k-- > 0;)
      out << x(samples[k].x) << ',' << y(samples[k].low) << ' ';
    out << "\"/>\n<path fill=\"" << colour << "\" d=\"";
    for (const Sample& s : samples) {
      out << 'M' << x(s.x) << ' ' << y(s.y) << kSeriesMarkers[series.style % kSeriesMarkers.size()];
    }
    out << "\"/>\n";
  }
  out << "<path fill=\"none\" " << StrokeOf(series.style) << " d=\"M" << x(samples[0].x) << ' '
      << y(samples[0].y);
  for (const Sample& s : std::span(samples).subspan(1)) {
    out << (steps ? 'H' : 'L') << x(s.x) << (steps ? 'V' : ' ') << y(s.y);
  }
  out << "\"/>\n";
}

void WriteChart(const Chart& chart, double width, double height, Output& out) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Series& series : chart.series) {
    for (const Sample& sample : series.samples) {
      xs.push_back(sample.x);
      ys.insert(ys.end(), {sample.y, sample.low, sample.high});
    }
  }
  const double top = 22;
  const double bottom = height - 38;
  const Scale y(chart.y, std::move(ys), bottom, top);
  size_t longest = 4;
  for (double tick : y.Ticks()) longest = std::max(longest, Rounded(tick).size());
  const double left = chart.steps ? 28 + 7.0 * longest : 62;
  const double right = width - 12;
  const Scale x(chart.x, std::move(xs), left, right);

  out << "<path stroke=\"#e4e4e4\" d=\"";
  for (double tick : x.Ticks()) out << 'M' << x(tick) << ' ' << top << 'V' << bottom;
  for (double tick : y.Ticks()) out << 'M' << left << ' ' << y(tick) << 'H' << right;
  out << "\"/>\n<path fill=\"none\" stroke=\"#888\" d=\"M" << left << ' ' << top << 'V' << bottom
      << 'H' << right << "\"/>\n";
  constexpr std::string_view kCentred = "text-anchor=\"middle\"";
  for (double tick : x.Ticks()) WriteLabel(x(tick), bottom + 14, kCentred, Rounded(tick), out);
  for (double tick : y.Ticks()) {
    WriteLabel(left - 5, y(tick) + 4, "text-anchor=\"end\"", Rounded(tick), out);
  }
  WriteLabel((left + right) / 2, 14, Cat(kCentred, " font-weight=\"bold\""), chart.title, out);
  WriteLabel((left + right) / 2, bottom + 30, kCentred, chart.x.label, out);
  WriteLabel(-(top + bottom) / 2, 16, Cat(kCentred, " transform=\"rotate(-90)\""), chart.y.label,
             out);
  for (const Series& series : chart.series) WriteSeries(series, x, y, chart.steps, out);
}

}  // namespace

std::string Escaped(std::string_view text) {
  std::string escaped;
  for (char c : Printable(ToUtf8(text))) {
    if (std::string_view("<>&\"'").find(c) == std::string_view::npos) {
      escaped += c;
    } else {
      escaped += Cat("&#", int{c}, ';');
    }
  }
  return escaped;
}

void WriteCharts(std::string_view title, std::string_view subtitle, std::span<const Chart> charts,
                 size_t columns, Output& out) {
  const double width = std::max(740.0, 250.0 * columns);
  const double cell_width = width / columns;
  const double cell_height = columns == 1 ? 240 : 190;

  Output legend;
  double left = 16;
  double top = title.empty() ? 16 : 62;
  for (const Series& series : charts[0].series) {
    const double length = 48 + 6.5 * series.name.size();
    if (left + length > width) {
      left = 16;
      top += 18;
    }
    legend << "<path " << StrokeOf(series.style) << " d=\"M" << left << ' ' << top - 4
           << "h26\"/>\n";
    if (!charts[0].steps) {
      legend << "<path fill=\"" << ColourOf(series.style) << "\" d=\"M" << left + 13 << ' '
             << top - 4 << kSeriesMarkers[series.style % kSeriesMarkers.size()] << "\"/>\n";
    }
    WriteLabel(left + 31, top, "", series.name, legend);
    left += length;
  }
  top += 10;

  const size_t rows = (charts.size() + columns - 1) / columns;
  const double height = top + cell_height * rows;
  out << "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"" << width << "\" height=\"" << height
      << "\" viewBox=\"0 0 " << width << ' ' << height
      << "\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\" fill=\"#222\">\n"
         "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
  WriteLabel(16, 22, "font-size=\"15\" font-weight=\"bold\"", title, out);
  WriteLabel(16, 40, "fill=\"#666\"", subtitle, out);
  out << legend.Take();
  for (size_t k = 0; k < charts.size(); ++k) {
    const size_t row = k / columns;
    out << "<g transform=\"translate(" << Pixel(cell_width * (k % columns)) << ' '
        << top + cell_height * row << ")\">\n";
    WriteChart(charts[k], cell_width, cell_height, out);
    out << "</g>\n";
  }
  out << "</svg>\n";
}

}  // namespace cubicut::cli
