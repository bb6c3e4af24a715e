#include "core/search/germs.h"

#include <algorithm>
#include <deque>
#include <utility>

namespace cubicut {

Germs::Germs(const Graph& variables, const std::vector<Cost>& reduced, const Labels& best,
             WideCost enough, Budget& budget)
    : variables_(variables),
      reduced_(reduced),
      best_(best),
      enough_(enough),
      budget_(budget),
      free_(best.size(), true),
      attachment_(best.size()),
      next_(best.size()) {}

Germs::Nodes Germs::Sow(NodeId start, Cost gap, Draws draws) {
  constexpr int kFirstTries = 4;  // Each success earns one more.
  std::deque<Germ> kept = {Grow(start)};
  Cost hold = kept[0].hold;
  int tries = kFirstTries;
  for (size_t k = 0; k < kept.size(); ++k) {
    for (NodeId v : kept[k].rim) {
      if (hold >= gap || tries == 0 || !free_[v] || budget_.expired()) continue;
      Germ germ = Grow(v);
      if (germ.nodes.empty() || !draws(germ.nodes, kept[k].nodes)) {
        --tries;
        continue;
      }
      ++tries;
      hold = AddCosts(hold, germ.hold);
      kept.push_back(std::move(germ));
    }
  }
  return hold >= gap ? std::move(kept[0].nodes) : Nodes();
}

// Takes the most attached node next. The first that is not with all before it pays its attachment.
Germs::Germ Germs::Grow(NodeId start) {
  Germ germ;
  WideCost around = 0;
  next_.Raise(start, kForbidden);
  while (around < enough_ && !next_.empty()) {
    germ.hold = std::min(germ.hold, next_.top_key());
    const NodeId v = next_.Pop();
    germ.nodes.push_back(v);
    Take(v);
    around -= WideCost{2} * attachment_[v];
    budget_.Spend(12 * variables_.degree(v));
    for (const auto [u, e] : variables_.arcs(v)) {
      if (e >= reduced_.size() || reduced_[e] >= 0 || best_[u] != best_[v]) continue;
      around -= reduced_[e];
      if (!free_[u]) continue;
      if (attachment_[u] == 0) germ.rim.push_back(u);
      attachment_[u] = AddCosts(attachment_[u], -reduced_[e]);
      next_.Raise(u, attachment_[u]);
    }
  }
  next_.Clear();
  for (NodeId v : germ.rim) attachment_[v] = 0;
  return around < enough_ ? Germ() : germ;
}

}  // namespace cubicut
