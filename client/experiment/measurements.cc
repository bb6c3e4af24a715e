#include "client/experiment/measurements.h"

#include <algorithm>
#include <cmath>

#include "client/report/chart.h"
#include "client/report/summary.h"
#include "client/text/table.h"

namespace cubicut::cli {
namespace {

constexpr auto kMeasures =
    std::to_array<std::string_view>({"edges_fixed", "triples_fixed", "seconds"});

std::string CsvNumber(double value) { return std::isnan(value) ? "" : Rounded(value, 6); }

}  // namespace

std::array<double, 3> Quartiles(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (values.empty()) return {NAN, NAN, NAN};
  std::sort(values.begin(), values.end());
  const auto at = [&values](size_t quarters) {
    const size_t place = quarters * (values.size() - 1);
    return std::lerp(values[place / 4], values[(place + 3) / 4], 0.25 * (place % 4));
  };
  return {at(1), at(2), at(3)};
}

Measurements::Measurements(const Study& study, std::vector<std::string> rules)
    : study_(study), rules_(std::move(rules)), runs_(study.settings.size() * rules_.size()) {}

void Measurements::Add(size_t setting, size_t rule, uint32_t seed, const Summary& summary) {
  const Values values = {
      ShareRemoved(summary.open_edges, summary.edges),
      summary.triples == 0 ? NAN : ShareRemoved(summary.open_triples, summary.triples),
      summary.seconds};
  runs_[setting * rules_.size() + rule].push_back({seed, summary.outcome, values});
}

const std::vector<Measurements::Run>& Measurements::RunsOf(size_t setting, size_t rule) const {
  return runs_[setting * rules_.size() + rule];
}

std::array<double, 3> Measurements::QuartilesOf(size_t setting, size_t rule, size_t measure) const {
  std::vector<double> values;
  for (const Run& run : RunsOf(setting, rule)) values.push_back(run.values[measure]);
  return Quartiles(std::move(values));
}

void Measurements::WriteRuns(Output& out) const {
  out << "instance,rules,status";
  for (std::string_view measure : kMeasures) out << ',' << measure;
  out << '\n';
  for (size_t setting = 0; setting < study_.settings.size(); ++setting) {
    for (size_t rule = 0; rule < rules_.size(); ++rule) {
      for (const Run& run : RunsOf(setting, rule)) {
        out << FamilyName(study_.settings[setting].WithSeed(run.seed)) << ',' << rules_[rule] << ','
            << OutcomeName(run.outcome);
        for (double value : run.values) out << ',' << CsvNumber(value);
        out << '\n';
      }
    }
  }
}

void Measurements::WriteQuartiles(Output& out) const {
  out << "panel," << study_.variable << ",rules,instances,solved,time_limit";
  for (std::string_view measure : kMeasures) {
    for (const char* quartile : {"_q1", "_median", "_q3"}) out << ',' << measure << quartile;
  }
  out << '\n';
  for (size_t setting = 0; setting < study_.settings.size(); ++setting) {
    for (size_t rule = 0; rule < rules_.size(); ++rule) {
      const std::vector<Run>& runs = RunsOf(setting, rule);
      WriteCsvField(study_.panels[study_.settings[setting].panel], out);
      out << ',' << study_.settings[setting].x << ',' << rules_[rule] << ',' << runs.size();
      for (Outcome outcome : {Outcome::kSolved, Outcome::kTimeLimit}) {
        out << ',' << std::count_if(runs.begin(), runs.end(), [outcome](const Run& run) {
          return run.outcome == outcome;
        });
      }
      for (size_t measure = 0; measure < kMeasures.size(); ++measure) {
        for (double value : QuartilesOf(setting, rule, measure)) out << ',' << CsvNumber(value);
      }
      out << '\n';
    }
  }
}

void Measurements::WritePlot(std::span<const size_t> rules, Output& out) const {
  const std::string& variable = study_.variable;
  const Axis x{variable == "alpha"   ? "α"
               : variable == "sigma" ? "σ"
                                     : variable,
               variable == "nodes"};
  const std::array<Axis, 3> y = {Axis{"edges fixed (%)", false, {0, 100}},
                                 Axis{"triples fixed (%)", false, {0, 100}},
                                 Axis{"engine time (ms)", true}};
  std::vector<Chart> charts;
  for (size_t measure = 0; measure < kMeasures.size(); ++measure) {
    const double unit = y[measure].logarithmic ? 1000 : 100;
    Chart empty{"", x, y[measure]};
    for (size_t rule : rules) empty.series.push_back({rules_[rule], empty.series.size()});
    std::vector<Chart> row(study_.panels.size(), empty);
    std::vector<double> shown;
    for (size_t setting = 0; setting < study_.settings.size(); ++setting) {
      const Setting& where = study_.settings[setting];
      for (size_t k = 0; k < rules.size(); ++k) {
        const auto [low, median, high] = QuartilesOf(setting, rules[k], measure);
        if (std::isnan(median)) continue;
        row[where.panel].series[k].samples.push_back(
            {where.x, unit * median, unit * low, unit * high});
        shown.insert(shown.end(), {unit * low, unit * high});
      }
    }
    for (size_t panel = 0; panel < row.size() && !shown.empty(); ++panel) {
      if (charts.size() < row.size()) row[panel].title = study_.panels[panel];
      std::vector<double>& includes = row[panel].y.includes;  // A row shares its scale.
      includes.insert(includes.end(), shown.begin(), shown.end());
      charts.push_back(row[panel]);
    }
  }
  WriteCharts(study_.title,
              Cat("For each choice of --rules, the median and quartiles of ",
                  Counted(RunsOf(0, 0).size(), "instance")),
              charts, study_.panels.size(), out);
}

}  // namespace cubicut::cli
