// Warnings of rules that the user has named, but that do not support the instance or a proof.

#ifndef CUBICUT_CLIENT_REPORT_RULE_WARNINGS_H_
#define CUBICUT_CLIENT_REPORT_RULE_WARNINGS_H_

#include <span>
#include <string>
#include <vector>

#include "core/model/instance.h"

namespace cubicut::cli {

// `names` is the list that RuleSet::Parse took. There is one warning for each cause. "all" asks for
// whatever can run, and gets none. "paper" gets one only for those of its rules that never run.
std::vector<std::string> WarningsOfRules(std::span<const std::string> names,
                                         const InstanceData& data, bool proof);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_REPORT_RULE_WARNINGS_H_
