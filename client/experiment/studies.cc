#include "client/experiment/studies.h"

#include <algorithm>

#include "client/text/status.h"

namespace cubicut::cli {
namespace {

void AddSetting(Study& study, double x, Family family) {
  study.settings.push_back({study.panels.size() - 1, x, family});
}

std::string NeighboursInWords(uint32_t k) { return k == 0 ? "complete" : Cat("k = ", k); }

// A panel with alpha from 0.25 to `last_percent` / 100.
void AddAlphaPanel(Study& study, uint32_t nodes, double density, double beta, int last_percent) {
  study.panels.push_back(Cat(nodes, " nodes, density ", density));
  for (int percent = 25; percent <= last_percent; percent += 5) {
    AddSetting(study, percent / 100.0, PartitionFamily{nodes, density, percent / 100.0, beta});
  }
}

Study AlphaStudy(double beta) {
  Study study{Cat("alpha-beta-", beta),
              Cat("Partition data set against the noise α, with β = ", beta), "alpha"};
  for (const auto& [density, nodes] : {std::pair(0.25, 184U), {0.5, 104}, {0.75, 72}, {1, 56}}) {
    AddAlphaPanel(study, nodes, density, beta, 70);
  }
  return study;
}

// Goes on past the paper's noise, to where every rule fails. Those last points take the most time.
Study OverviewStudy() {
  Study study{"overview", "Partition data set with β = 0.5, up to the noise where nothing is fixed",
              "alpha"};
  AddAlphaPanel(study, 184, 0.25, 0.5, 95);
  AddAlphaPanel(study, 56, 1, 0.5, 95);
  return study;
}

Study SigmaStudy() {
  Study study{"sigma", "Geometric data set against the noise σ", "sigma"};
  for (const auto& [k, nodes] : {std::pair(5U, 99U), {10, 90}, {15, 81}, {0, 54}}) {
    study.panels.push_back(Cat(nodes, " points, ", NeighboursInWords(k)));
    for (double sigma : {0.01, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2, 0.3}) {
      AddSetting(study, sigma, GeometricFamily{nodes, k, sigma});
    }
  }
  return study;
}

Study DensityStudy() {
  Study study{"density", "Partition data set against the density, with 56 nodes and β = 0.5",
              "density"};
  for (double alpha : {0.35, 0.45, 0.65}) {
    study.panels.push_back(Cat("α = ", alpha));
    for (double density : {0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1.0}) {
      AddSetting(study, density, PartitionFamily{56, density, alpha, 0.5});
    }
  }
  return study;
}

Study PartitionSizeStudy() {
  Study study{"size-partition", "Partition data set against the size, with β = 0.5", "nodes"};
  for (double density : {0.25, 1.0}) {
    for (double alpha : {0.35, 0.65}) {
      study.panels.push_back(Cat("density ", density, ", α = ", alpha));
      for (uint32_t step : {2, 3, 5, 7, 10, 13}) {
        const uint32_t nodes = step * (density == 1 ? 8 : 24);
        AddSetting(study, nodes, PartitionFamily{nodes, density, alpha, 0.5});
      }
    }
  }
  return study;
}

Study GeometricSizeStudy() {
  Study study{"size-geometric", "Geometric data set against the size", "nodes"};
  for (uint32_t k : {5, 0}) {
    for (double sigma : {0.04, 0.1}) {
      study.panels.push_back(Cat(NeighboursInWords(k), ", σ = ", sigma));
      for (uint32_t step : {2, 3, 4, 6, 8, 11}) {
        const uint32_t nodes = step * (k == 0 ? 9 : 18);
        AddSetting(study, nodes, GeometricFamily{nodes, k, sigma});
      }
    }
  }
  return study;
}

}  // namespace

Family Setting::WithSeed(uint32_t seed) const {
  Family seeded = family;
  std::visit([seed](auto& parameters) { parameters.seed = seed; }, seeded);
  return seeded;
}

absl::StatusOr<std::vector<Study>> SelectStudies(std::span<const std::string> names) {
  std::vector<Study> studies = {AlphaStudy(0),        AlphaStudy(0.01),     AlphaStudy(0.5),
                                AlphaStudy(1),        SigmaStudy(),         DensityStudy(),
                                PartitionSizeStudy(), GeometricSizeStudy(), OverviewStudy()};
  const auto selects = [](const std::string& name, const Study& study) {
    return (study.name + '-').starts_with(name + '-');
  };
  for (const std::string& name : names) {
    if (std::any_of(studies.begin(), studies.end(), std::bind_front(selects, name))) continue;
    std::string choices = "alpha, size";
    for (const Study& study : studies) choices += ", " + study.name;
    return BadInput("unknown study ", Quoted(name), "; choose from ", choices);
  }
  std::erase_if(studies, [&](const Study& study) {
    return !names.empty() && std::none_of(names.begin(), names.end(), [&](const std::string& name) {
      return selects(name, study);
    });
  });
  return studies;
}

}  // namespace cubicut::cli
