// The loop that runs the paper's rules on one problem: separate and join until nothing changes,
// then cut, and start again while the cuts change anything.

#ifndef CUBICUT_CORE_RULES_PAPER_H_
#define CUBICUT_CORE_RULES_PAPER_H_

#include <functional>
#include <span>

#include "core/model/options.h"
#include "core/model/quotient.h"
#include "core/rules/shrinking_instance.h"

namespace cubicut {

struct PaperOutcome {
  Fixings fixings;
  // No rule applies any more. Otherwise the budget has expired, or `last` fixed so much that the
  // rules should go on with the contracted problem.
  bool complete = false;
  Rule last = Rule::kSeparation;  // The last rule that fixed anything.
};

// Hears of each pass of a rule, and of the edges it fixed in place.
using PassListener = std::function<void(Rule, std::span<const Decision>)>;

PaperOutcome RunPaperRules(const Problem& problem, RuleSet rules, Budget& budget,
                           const PassListener& listener = nullptr);

}  // namespace cubicut

#endif  // CUBICUT_CORE_RULES_PAPER_H_
