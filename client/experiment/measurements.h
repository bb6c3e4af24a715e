// What the runs of one study measured, as tables and plots.

#ifndef CUBICUT_CLIENT_EXPERIMENT_MEASUREMENTS_H_
#define CUBICUT_CLIENT_EXPERIMENT_MEASUREMENTS_H_

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "client/experiment/studies.h"
#include "client/text/output.h"
#include "core/model/result.h"

namespace cubicut::cli {

// The lower quartile, the median and the upper quartile, interpolated between neighbours.
std::array<double, 3> Quartiles(std::vector<double> values);

class Measurements {
 public:
  // `study` must outlive this. Each of `rules` is one choice of --rules.
  Measurements(const Study& study, std::vector<std::string> rules);

  void Add(size_t setting, size_t rule, uint32_t seed, const Summary& summary);

  void WriteRuns(Output& out) const;       // CSV, one row for each run.
  void WriteQuartiles(Output& out) const;  // CSV, one row for each setting and rule.
  // SVG, with one line for each of the rules with these indices.
  void WritePlot(std::span<const size_t> rules, Output& out) const;

 private:
  // The shares of the edges and of the triples that are fixed, and the time. NaN without triples.
  using Values = std::array<double, 3>;
  struct Run {
    uint32_t seed;
    Outcome outcome;
    Values values;
  };

  const std::vector<Run>& RunsOf(size_t setting, size_t rule) const;
  std::array<double, 3> QuartilesOf(size_t setting, size_t rule, size_t measure) const;

  const Study& study_;
  std::vector<std::string> rules_;
  std::vector<std::vector<Run>> runs_;
};

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_EXPERIMENT_MEASUREMENTS_H_
