// The parts that are neither solved nor handed back, and the order in which they are worked on.

#ifndef CUBICUT_CORE_ENGINE_AGENDA_H_
#define CUBICUT_CORE_ENGINE_AGENDA_H_

#include <deque>
#include <functional>
#include <span>
#include <vector>

#include "core/engine/allowance.h"
#include "core/engine/global_bounds.h"
#include "core/engine/schedule.h"

namespace cubicut {

struct OpenPart {
  // What it takes of the run's room while it waits.
  uint64_t bytes() const { return part.warm.bytes() + Allowance::kPerWaitingPair * listed_pairs; }

  Part part;
  Origin origin;
  Schedule schedule;
  Bracket bracket;  // Its upper end is the cost of part.best, or of all singletons.
  bool paused_for_rules = false;
  bool postponed = false;
  uint64_t listed_pairs = 0;  // No fewer than those of its edges that the instance lacks.
  double spare = 0;           // Steps for its heuristics, earned while it waits.
};

class Agenda {
 public:
  explicit Agenda(Budget& budget) : budget_(budget) {}

  bool empty() const { return parts_.empty() && postponed_.empty(); }
  uint64_t bytes() const { return bytes_; }  // Of all its parts.
  void Add(OpenPart open);
  // These come next, the smallest first, so that a hard one holds up few others. Returns them.
  std::span<OpenPart> Add(std::vector<OpenPart> parts);
  // It comes after the parts of about its size, so that they have bounds before it takes long.
  void Postpone(OpenPart open);
  OpenPart Take();

  // One part at a time has the memory for a proof. Meanwhile the others earn turns of their
  // heuristics, by their size and their promise. `found` hears each new cost.
  void Serve(const Part& at_hand, Task proof, const std::function<void(OpenPart&, Cost)>& found);

 private:
  Budget& budget_;
  std::vector<OpenPart> parts_;     // The next is last.
  std::deque<OpenPart> postponed_;  // The next is first.
  uint64_t bytes_ = 0;
  uint64_t served_ = 0;  // The budget's work when they last earned.
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_ENGINE_AGENDA_H_
