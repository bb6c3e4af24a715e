#include "core/engine/agenda.h"

#include <algorithm>
#include <utility>

namespace cubicut {

void Agenda::Add(OpenPart open) {
  bytes_ += open.bytes();
  parts_.push_back(std::move(open));
}

std::span<OpenPart> Agenda::Add(std::vector<OpenPart> parts) {
  // A part is large to move, and there may be one for every few nodes.
  std::vector<std::pair<size_t, size_t>> order(parts.size());
  for (size_t k = 0; k < parts.size(); ++k) order[k] = {parts[k].part.problem.size(), k};
  std::ranges::sort(order, std::greater());
  if (parts.size() > parts_.capacity()) parts_.reserve(parts_.size() + parts.size());
  for (const auto& [size, k] : order) Add(std::move(parts[k]));
  return std::span(parts_).last(parts.size());
}

void Agenda::Postpone(OpenPart open) {
  open.postponed = true;
  bytes_ += open.bytes();
  postponed_.push_back(std::move(open));
}

OpenPart Agenda::Take() {
  constexpr size_t kSimilarSizes = 4;  // The largest ratio.
  const bool resume =
      parts_.empty() ||
      (!postponed_.empty() &&
       parts_.back().part.problem.size() > kSimilarSizes * postponed_.front().part.problem.size());
  OpenPart open = std::move(resume ? postponed_.front() : parts_.back());
  resume ? postponed_.pop_front() : parts_.pop_back();
  bytes_ -= open.bytes();
  served_ = budget_.work();
  return open;
}

void Agenda::Serve(const Part& at_hand, Task proof,
                   const std::function<void(OpenPart&, Cost)>& found) {
  constexpr double kStepsPerVisit = 1000;  // So that going round costs next to nothing.
  const auto steps = static_cast<double>(budget_.work() - served_);
  if (steps < kStepsPerVisit * static_cast<double>(parts_.size() + postponed_.size())) return;
  served_ = budget_.work();
  std::vector<std::reference_wrapper<OpenPart>> waiting(parts_.begin(), parts_.end());
  waiting.insert(waiting.end(), postponed_.begin(), postponed_.end());
  const double rival = at_hand.scheduler.Promise(proof, {at_hand.scheduler.last(proof, 1), 1});
  size_t total = at_hand.problem.size();
  for (const OpenPart& open : waiting) total += open.part.problem.size();
  for (OpenPart& open : waiting) {
    Part& part = open.part;
    const auto [lower, upper] = open.bracket;
    const Bid bid = HeuristicsBid(part, lower, upper, 0, budget_);
    const double share = static_cast<double>(part.problem.size()) / static_cast<double>(total);
    open.spare +=
        steps * share * std::min(1.0, part.scheduler.Promise(kHeuristicsTask, bid) / rival);
    if (open.spare < bid.steps || budget_.expired()) continue;
    const uint64_t start = budget_.work();
    found(open, TakeHeuristicsTurn(part, lower, upper, budget_));
    open.spare -= static_cast<double>(budget_.work() - start);
  }
  budget_.Rewind(served_);  // The limits on the part at hand are for its own steps.
}

}  // namespace cubicut
