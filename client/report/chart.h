// Line charts as SVG.

#ifndef CUBICUT_CLIENT_REPORT_CHART_H_
#define CUBICUT_CLIENT_REPORT_CHART_H_

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/text/output.h"

namespace cubicut::cli {

// Text that is safe in XML and HTML, between tags or in a quoted attribute.
std::string Escaped(std::string_view text);

struct Sample {
  double x = 0;
  double y = 0;
  double low = y;  // A band runs from `low` to `high`.
  double high = y;
};

struct Series {
  std::string name;
  size_t style = 0;  // Picks the colour and the marker.
  std::vector<Sample> samples = {};
};

struct Axis {
  std::string label;
  bool logarithmic = false;
  // The range covers these values and all samples.
  std::vector<double> includes = {};
};

struct Chart {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series = {};
  bool steps = false;  // Each value holds until the next, and has no marker.
};

// One <svg> of charts in rows of `columns`, under a legend for the first one's series.
void WriteCharts(std::string_view title, std::string_view subtitle, std::span<const Chart> charts,
                 size_t columns, Output& out);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_REPORT_CHART_H_
