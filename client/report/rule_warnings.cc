#include "client/report/rule_warnings.h"

#include <algorithm>
#include <map>
#include <string_view>
#include <utility>

#include "client/model/limits.h"
#include "client/text/strings.h"
#include "core/model/technique.h"

namespace cubicut::cli {
namespace {

// "a", "a and b", or "a, b and c".
std::string Enumerated(std::span<const std::string_view> words) {
  std::string text;
  for (size_t k = 0; k < words.size(); ++k) {
    text += Cat(k == 0 ? "" : k + 1 < words.size() ? ", " : " and ", words[k]);
  }
  return text;
}

Features FeaturesOfData(const InstanceData& data) {
  return (data.triple_costs.empty() ? 0 : kTriples) | (data.repulsion > 0 ? kRepulsion : 0) |
         (HasLimits(data) ? kLimits : 0) | (data.lifted_costs.empty() ? 0 : kLiftedEdges);
}

std::string DescribeFeatures(Features features) {
  constexpr std::pair<Features, std::string_view> kNames[] = {{kTriples, "triples"},
                                                              {kRepulsion, "repulsion"},
                                                              {kLimits, "limits on clusters"},
                                                              {kLiftedEdges, "lifted edges"}};
  std::vector<std::string_view> names;
  for (const auto& [feature, name] : kNames) {
    if ((features & feature) != 0) names.push_back(name);
  }
  return Enumerated(names);
}

}  // namespace

std::vector<std::string> WarningsOfRules(std::span<const std::string> names,
                                         const InstanceData& data, bool proof) {
  const auto is_named = [names](std::string_view name) {
    return std::ranges::find(names, name) != names.end();
  };
  std::map<Features, std::vector<std::string_view>> rules_by_cause;
  for (size_t index = 0; index < kRuleCount; ++index) {
    const Technique& rule = kRuleTechniques[index];
    const bool is_implied = is_named("paper") && RuleSet::Paper().Has(static_cast<Rule>(index));
    if (proof && rule.Unsupported(kProof) != 0) {
      if (is_named(rule.name) || is_implied) rules_by_cause[kProof].push_back(rule.name);
    } else if (const Features cause = rule.Unsupported(FeaturesOfData(data)); cause != 0) {
      if (is_named(rule.name)) rules_by_cause[cause].push_back(rule.name);
    }
  }
  std::vector<std::string> warnings;
  for (const auto& [cause, rules] : rules_by_cause) {
    const bool is_one = rules.size() == 1;
    const std::string subject =
        Cat(is_one ? "the rule " : "the rules ", Enumerated(rules), is_one ? " does" : " do");
    warnings.push_back(
        cause == kProof ? Cat(subject, " not support proofs, and cannot run while one is written")
                        : Cat(subject, " not support ", DescribeFeatures(cause),
                              ", and can run only on parts of the instance where none is left"));
  }
  return warnings;
}

}  // namespace cubicut::cli
