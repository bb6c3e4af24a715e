#include "client/checker/split.h"

namespace cubicut::checker {
namespace {

void CheckGroups(const Problem& problem, const Assumptions& assumed, const Grouping& groups) {
  UnionFind joined(problem.n);
  for (const Nodes& pair : assumed.joined) joined.Join(pair[0], pair[1]);
  UnionFind linked(problem.n);
  for (uint32_t id = 0; assumed.connected && id < problem.terms.size(); ++id) {
    const Nodes& pair = problem.terms[id];
    if (problem.is_link[id] && pair.Under(groups.of).size() == 1) linked.Join(pair[0], pair[1]);
  }
  std::vector<Node> first;
  for (Node v = 0; v < problem.n; ++v) {
    if (groups.of[v] == first.size()) first.push_back(v);
    Require(joined.Same(v, first[groups.of[v]]), "a group is not assumed joined");
    Require(!assumed.connected || linked.Same(v, first[groups.of[v]]), "a group is not connected");
  }
}

// Makes each group a node, and sets `inside` to what the groups cost.
Problem Contract(const Problem& problem, const Assumptions& assumed, const Grouping& groups,
                 Int& inside) {
  // All pairs are charged their repulsion by the loads, so the listed ones first give theirs back.
  struct Sum {
    Int cost;
    bool forbidden = false;
    bool link = false;
  };
  Index images(problem.terms.size());
  std::vector<Sum> sums;
  sums.reserve(problem.terms.size());
  Sum within;
  const auto sum_of = [&](const Nodes& nodes) -> Sum& {
    const Nodes image = nodes.Under(groups.of);
    if (image.size() == 1) return within;
    const uint32_t id = images.Add(image);
    return id == sums.size() ? sums.emplace_back() : sums[id];
  };
  for (uint32_t id = 0; id < problem.terms.size(); ++id) {
    const Nodes& nodes = problem.terms[id];
    Sum& sum = sum_of(nodes);
    sum.forbidden |= problem.costs[id] == kForbidden;
    sum.link |= problem.is_link[id];
    sum.cost += problem.costs[id];
    if (nodes.size() == 2) sum.cost -= problem.loads.Repulsion(nodes[0], nodes[1]);
  }
  for (const Nodes& nodes : assumed.cut) sum_of(nodes).forbidden = true;

  Problem next;
  next.n = groups.count;
  next.loads = problem.loads.Blank(groups.count);
  Loads both = problem.loads.Blank(2);  // A node, and its group so far.
  for (Node v = 0; v < problem.n; ++v) {
    const Node g = groups.of[v];
    if (!both.out.empty()) both.out = {problem.loads.out[v], next.loads.out[g]};
    if (!both.in.empty()) both.in = {problem.loads.in[v], next.loads.in[g]};
    within.cost += both.Repulsion(0, 1);
    next.loads.Add(g, problem.loads, v);
  }
  next.loads.SortLists();
  for (Node g = 0; g < next.n; ++g) within.forbidden |= next.loads.BreakLimit({&g, 1});
  inside = within.forbidden ? kInfinite : within.cost;

  next.terms = Index(images.size());
  for (size_t size = 2; size <= 3; ++size) {
    for (uint32_t id = 0; id < images.size(); ++id) {
      const Nodes& nodes = images[id];
      if (nodes.size() != size || (size == 3 && next.HasForbiddenPair(nodes))) continue;
      if (size == 2) sums[id].cost += next.loads.Repulsion(nodes[0], nodes[1]);
      next.List(nodes, sums[id].forbidden ? kForbidden : sums[id].cost, sums[id].link);
    }
  }
  return next;
}

}  // namespace

Pieces Split(const Problem& problem, const Table& table, const Assumptions& assumed,
             Reader& reader) {
  const Grouping groups = reader.Groups(problem.n);
  const Grouping parts = reader.Groups(groups.count);
  CheckGroups(problem, assumed, groups);
  Pieces result;
  Problem whole = Contract(problem, assumed, groups, result.offset);

  std::vector<Node> sizes(parts.count);
  std::vector<Node> place(whole.n);  // Of a group, within its part.
  for (Node g = 0; g < whole.n; ++g) place[g] = sizes[parts.of[g]]++;
  std::vector<uint32_t> number(parts.count);  // Of a part, among the pieces.
  for (Node part = 0; part < parts.count; ++part) {
    number[part] = result.pieces.size();
    if (sizes[part] < 2) continue;
    Problem& piece = result.pieces.emplace_back().problem;
    piece.n = sizes[part];
    piece.loads = whole.loads.Blank(piece.n);
  }
  // The piece that has all of a pair or triple of groups, if any.
  const auto home = [&](const Nodes& nodes) -> Piece* {
    const Nodes in = nodes.Under(parts.of);
    return in.size() == 1 ? &result.pieces[number[in[0]]] : nullptr;
  };

  if (parts.count == 1 && whole.n > 1) {
    result.pieces[0].problem = std::move(whole);
  } else {
    for (Node g = 0; g < whole.n; ++g) {
      const Node part = parts.of[g];
      if (sizes[part] > 1) result.pieces[number[part]].problem.loads.Add(place[g], whole.loads, g);
    }
    for (uint32_t id = 0; id < whole.terms.size(); ++id) {
      if (Piece* piece = home(whole.terms[id])) {
        piece->problem.List(whole.terms[id].Under(place), whole.costs[id], whole.is_link[id]);
      } else if (assumed.connected) {
        Require(!whole.is_link[id] || whole.costs[id] == kForbidden,
                "a link between two pieces is not forbidden");
      } else {
        result.offset += Min(0, whole.costs[id]);
      }
    }
  }

  // A clustering of a piece, with each other group as a cluster, is one of the old problem.
  for (size_t row = 0; row < table.rows.size(); ++row) {
    const uint32_t name = table.rows[row].name;
    int64_t limit = table.rows[row].limit;
    for (const auto& [nodes, factor] : table.TermsOf(row)) {
      if (nodes.Under(groups.of).size() == 1) limit -= factor;
    }
    for (const auto& [nodes, factor] : table.TermsOf(row)) {
      const Nodes image = nodes.Under(groups.of);
      Piece* piece = image.size() == 1 ? nullptr : home(image);
      if (piece == nullptr) continue;
      auto& [rows, terms] = piece->table;
      if (rows.empty() || rows.back().name != name) {
        rows.push_back({name, static_cast<uint32_t>(terms.size()), limit});
      }
      terms.push_back({image.Under(place), factor});
    }
  }
  return result;
}

}  // namespace cubicut::checker
