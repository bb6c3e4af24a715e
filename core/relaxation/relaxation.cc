#include "core/relaxation/relaxation.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "core/graph/bulk.h"

namespace cubicut {
namespace {

// Costs beyond this many units act as infinite ones.
constexpr double kFarLevel = 1e12;

// The mean size of the costs that are neither 0 nor forbidden, from a sample without its largest
// tenth; 0 if there is none.
double TypicalCost(const std::vector<Cost>& costs) {
  std::vector<Cost> sample;
  for (size_t stride = costs.size() / 256 | 1; sample.empty() && stride > 0; stride /= 16) {
    for (size_t k = 0; k < costs.size(); k += stride) {
      if (costs[k] != 0 && costs[k] != kForbidden) sample.push_back(std::abs(costs[k]));
    }
  }
  if (sample.empty()) return 0;
  const size_t kept = sample.size() - sample.size() / 10;
  std::sort(sample.begin(), sample.end());
  return std::accumulate(sample.begin(), sample.begin() + kept, 0.0) / static_cast<double>(kept);
}

// The same for any order of the terms.
uint64_t Fingerprint(std::span<const Term> terms) {
  uint64_t sum = 0;
  for (const Term& term : terms) {
    uint64_t mixed = (2 * uint64_t{term.edge} + (term.factor > 0 ? 1 : 2)) * 0x9e3779b97f4a7c15;
    mixed = (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93;
    sum += mixed ^ mixed >> 32;
  }
  return sum;
}

}  // namespace

Relaxation::Relaxation(const Problem& problem, const Labels& labels, WarmStart warm, Budget& budget)
    : problem_(problem),
      budget_(budget),
      graph_(problem.node_count, problem.edges, budget),
      factors_(problem, budget),
      centre_(Filled(problem.edges.size(), 0.0F, budget)),
      level_(Copied(centre_, budget)) {
  for (EdgeId e : Ids<EdgeId>(labels.empty() ? 0 : problem.edges.size())) {
    centre_[e] = labels[problem.edges[e].u] == labels[problem.edges[e].v] ? 1 : 0;
  }
  unit_ = std::max({2.0, 0.6 * TypicalCost(problem.edge_costs), TypicalCost(problem.triple_costs)});
  // Growing by copies would leave holes in the heap as large as the rows themselves.
  rows_.rows.reserve(problem.edges.size());
  rows_.terms.reserve(3 * problem.edges.size());
  if (!warm.empty()) Load(std::exchange(warm, {}));
  RecomputeLevels();
}

void Relaxation::Load(const WarmStart& warm) {
  unit_ = warm.unit;
  std::vector<EdgeId> variable;
  variable.reserve(warm.pairs.size());
  for (size_t k = 0; k < warm.pairs.size(); ++k) {
    budget_.Spend(20);
    variable.push_back(Variable(warm.pairs[k].u, warm.pairs[k].v, 0));
    centre_[variable.back()] = warm.values[k];
  }

  std::vector<float> factor(centre_.size());
  std::vector<Term> terms;
  for (size_t r = 0; r < warm.rows.size(); ++r) {
    budget_.Spend(8 * warm.rows.TermsOf(r).size());
    for (const Term& term : warm.rows.TermsOf(r)) factor[variable[term.edge]] += term.factor;
    terms.clear();
    float most = 0;
    for (const Term& term : warm.rows.TermsOf(r)) {
      const EdgeId e = variable[term.edge];
      const float sum = std::exchange(factor[e], 0);
      if (sum == 0 || (e < problem_.edges.size() && problem_.edge_costs[e] == kForbidden)) continue;
      terms.push_back({e, sum});
      most += std::max(sum, 0.0F);
    }
    const Row& row = warm.rows.rows[r];
    if (most > row.limit && !terms.empty()) rows_.Add(terms, row.limit, row.multiplier);
  }

  for (const auto& [node, shift] : warm.triples) {
    budget_.Spend(60);
    const TripleId t = problem_.FindTriple(node);
    if (t == kNoTriple) continue;
    const auto [i, j, k] = problem_.Nodes(problem_.triples[t]);
    for (size_t n = 0; n < 3; ++n) {
      factors_.AddShift(t, node[n] == k ? 0 : node[n] == j ? 1 : 2, shift[n]);
    }
  }
}

WarmStart Relaxation::Save(absl::FunctionRef<bool(EdgeId)> choose, Keep keep) const {
  WarmStart warm;
  warm.unit = unit_;
  std::vector<EdgeId> pair = Filled(centre_.size(), kNoEdge, budget_);
  const auto save = [&](EdgeId e) {
    if (pair[e] == kNoEdge) {
      pair[e] = static_cast<EdgeId>(warm.pairs.size());
      warm.pairs.push_back(graph_.edge(e));
      warm.values.push_back(centre_[e]);
    }
    return pair[e];
  };
  std::vector<uint8_t> chosen(centre_.size());
  for (EdgeId e : Ids<EdgeId>(centre_.size())) {
    budget_.Spend(4);
    chosen[e] = choose(e) ? 1 : 0;
    if (chosen[e] != 0 && e < problem_.edges.size()) save(e);
  }
  const auto wanted = [&](size_t count, size_t of) {
    return count >= (keep == Keep::kIfAll ? of : 1);
  };

  std::vector<Term> terms;
  for (size_t r = 0; r < rows_.size(); ++r) {
    const Row& row = rows_.rows[r];
    budget_.Spend(3 * rows_.TermsOf(r).size());
    size_t count = 0;
    for (const Term& term : rows_.TermsOf(r)) count += chosen[term.edge];
    if (!wanted(count, rows_.TermsOf(r).size()) || (row.idle > 0 && row.multiplier == 0)) continue;
    terms.clear();
    for (const Term& term : rows_.TermsOf(r)) terms.push_back({save(term.edge), term.factor});
    warm.rows.Add(terms, row.limit, row.multiplier);
  }
  for (TripleId t : problem_.triple_ids()) {
    budget_.Spend(3);
    const Triple& triple = problem_.triples[t];
    // A triple with a fixed edge does not outlive the fixing.
    if (chosen[triple.ij] + chosen[triple.ik] + chosen[triple.jk] < 3) continue;
    const auto [ij, ik, jk] = factors_.shifts(t);
    if (ij != 0 || ik != 0 || jk != 0)
      warm.triples.push_back({problem_.Nodes(triple), {jk, ik, ij}});
  }
  return warm;
}

void Relaxation::RecomputeLevels() {
  std::vector<double> pushed = Filled(centre_.size(), 0.0, budget_);
  for (size_t r = 0; r < rows_.size(); ++r) {
    budget_.Spend(2 * rows_.TermsOf(r).size());
    for (const Term& term : rows_.TermsOf(r)) {
      pushed[term.edge] -= double{term.factor} * rows_.rows[r].multiplier;
    }
  }
  factors_.ForEachTriple([&](TripleId t) {
    budget_.Spend(3);
    const auto [ij, ik, jk] = factors_.shifts(t);
    pushed[problem_.triples[t].ij] += ij;
    pushed[problem_.triples[t].ik] += ik;
    pushed[problem_.triples[t].jk] += jk;
  });
  for (EdgeId e : Ids<EdgeId>(centre_.size())) {
    budget_.Spend(3);
    double level = centre_[e] + pushed[e];
    if (e < problem_.edges.size()) {
      const auto cost = static_cast<double>(problem_.edge_costs[e]);
      level = problem_.edge_costs[e] == kForbidden ? -kFarLevel : level - cost / unit_;
    }
    level_[e] = static_cast<float>(std::clamp(level, -kFarLevel, kFarLevel));
  }
}

void Relaxation::UpdateRows(size_t first, size_t last) {
  float* const level = level_.data();
  const Term* const terms = rows_.terms.data();
  const Term* begin = terms + (first == 0 ? 0 : rows_.rows[first - 1].end);
  budget_.Spend(3 * (last - first) + (terms + rows_.rows[last - 1].end - begin));
  for (Row& row : std::span(rows_.rows).subspan(first, last - first)) {
    const Term* const end = terms + row.end;
    float violation = -row.limit;
    for (const Term* term = begin; term != end; ++term) {
      violation += term->factor * Clamped(level[term->edge]);
    }
    const float change = std::max(violation * row.step, -row.multiplier);
    row.multiplier += change;
    for (const Term* term = begin; term != end; ++term) level[term->edge] -= term->factor * change;
    begin = end;
  }
}

void Relaxation::Sweep(int times) {
  constexpr size_t kSlice = 4096;
  const std::vector<float> old_level = Copied(level_, budget_);
  const std::vector<float> old_centre = Copied(centre_, budget_);
  for (int time = 0; time < times && !budget_.expired(); ++time) {
    factors_.Sweep(level_, static_cast<float>(1 / unit_));
    for (size_t first = 0; first < rows_.size(); first += kSlice) {
      UpdateRows(first, std::min(rows_.size(), first + kSlice));
    }
    budget_.Spend(level_.size() / 2);
    for (size_t e = 0; e < level_.size(); ++e) {
      const float value = Clamped(level_[e]);
      level_[e] += value - centre_[e];
      centre_[e] = value;
    }
  }
  double primal = 1e-6;
  double dual = 1e-6;
  for (size_t e = 0; e < level_.size(); ++e) {
    budget_.Spend(2);
    const float value_change = centre_[e] - old_centre[e];
    const float cost_change = level_[e] - old_level[e] - value_change;
    primal += value_change * value_change;
    dual += cost_change * cost_change;
  }
  imbalance_ = std::sqrt(dual / primal);
}

bool Relaxation::Rebalance() {
  // Powers of two, so that the multipliers keep their exact values.
  const float factor = imbalance_ > 32 ? 4 : imbalance_ > 8 ? 2 : imbalance_ < 0.05 ? 0.5F : 1;
  const double unit = unit_ * factor;
  if (factor == 1 || unit < 2 || unit > static_cast<double>(kMostAttraction)) return false;
  unit_ = unit;
  for (Row& row : rows_.rows) row.multiplier /= factor;
  factors_.ScaleShifts(1 / factor);
  RecomputeLevels();
  return true;
}

EdgeId Relaxation::Variable(NodeId u, NodeId v, float value) {
  if (const EdgeId e = graph_.Find(u, v); e != kNoEdge) return e;
  centre_.push_back(value);
  level_.push_back(value);
  return graph_.Add(u, v);
}

void Relaxation::TidyRows() {
  constexpr uint32_t kIdleRoundsAllowed = 2;
  violated_rows_.clear();
  size_t rows = 0;
  uint32_t terms = 0;
  uint32_t begin = 0;
  for (Row row : rows_.rows) {
    const std::span<const Term> own(&rows_.terms[begin], row.end - begin);
    begin = row.end;
    budget_.Spend(4 + 2 * own.size());
    float violation = -row.limit;
    for (const Term& term : own) violation += term.factor * value(term.edge);
    if (violation > 0.005F) violated_rows_.insert(Fingerprint(own));
    row.idle = row.multiplier > 0 || violation > 0 ? 0 : row.idle + 1;
    if (row.idle > kIdleRoundsAllowed) continue;
    for (const Term& term : own) rows_.terms[terms++] = term;
    row.end = terms;
    rows_.rows[rows++] = row;
  }
  rows_.rows.resize(rows);
  rows_.terms.resize(terms);
}

bool Relaxation::AddRow(std::span<const Term> terms, float limit) {
  budget_.Spend(30);
  if (!HasRoom() || !violated_rows_.insert(Fingerprint(terms)).second) return false;
  rows_.Add(terms, limit, 0);
  UpdateRows(rows_.size() - 1, rows_.size());
  return true;
}

}  // namespace cubicut
