#include "core/model/options.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace cubicut {

absl::StatusOr<RuleSet> RuleSet::Parse(std::span<const std::string> names) {
  if (names.empty()) return All();
  RuleSet set;
  for (const std::string& name : names) {
    const auto* found = std::find(kRuleNames.begin(), kRuleNames.end(), name);
    if (found != kRuleNames.end()) {
      set.Add(static_cast<Rule>(found - kRuleNames.begin()));
    } else if (name == "all" || name == "paper") {
      set.bits_ |= (name == "all" ? All() : Paper()).bits_;
    } else {
      return absl::InvalidArgumentError(absl::StrCat("unknown rule \"", name,
                                                     "\"; choose from all, paper, ",
                                                     absl::StrJoin(All().Names(), ", ")));
    }
  }
  return set;
}

std::vector<std::string> RuleSet::Names() const {
  std::vector<std::string> names;
  for (size_t index = 0; index < kRuleCount; ++index) {
    if (Has(static_cast<Rule>(index))) names.emplace_back(kRuleNames[index]);
  }
  return names;
}

}  // namespace cubicut
