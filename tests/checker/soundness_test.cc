// Whatever a step accepts at random must be true of every clustering.

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "client/checker/bound.h"
#include "client/checker/split.h"
#include "tests/checker/proof_text.h"
#include "tests/core/support/instances.h"

namespace cubicut::checker::testing {
namespace {

using ::cubicut::testing::Dice;
using ::cubicut::testing::Seeds;

struct Priced {
  std::vector<Node> labels;
  int64_t cost;

  bool Has(const Nodes& nodes) const { return nodes.Under(labels).size() == 1; }
  bool Obeys(const Assumptions& assumed) const {
    const auto has = [&](const Nodes& nodes) { return Has(nodes); };
    return std::ranges::all_of(assumed.joined, has) && std::ranges::none_of(assumed.cut, has);
  }
  bool Obeys(const Table& table) const {
    for (size_t row = 0; row < table.rows.size(); ++row) {
      int64_t sum = 0;
      for (const auto& [nodes, factor] : table.TermsOf(row)) sum += Has(nodes) ? factor : 0;
      if (sum > table.rows[row].limit) return false;
    }
    return true;
  }
};

// Sets the cost, and says whether the problem has that clustering.
bool Allows(const Problem& problem, bool connected, Priced& it) {
  UnionFind linked(problem.n);
  for (uint32_t id = 0; id < problem.terms.size(); ++id) {
    const Nodes& nodes = problem.terms[id];
    if (!it.Has(nodes)) continue;
    if (problem.costs[id] == kForbidden) return false;
    if (problem.is_link[id]) linked.Join(nodes[0], nodes[1]);
    it.cost += problem.costs[id];
  }
  for (Node u = 0; u < problem.n; ++u) {
    std::vector<Node> cluster = {u};
    for (Node v = u + 1; v < problem.n; ++v) {
      if (!it.Has({u, v})) continue;
      if (connected && !linked.Same(u, v)) return false;
      if (problem.terms.Find({u, v}) == kNone) it.cost += problem.loads.Repulsion(u, v).value;
      cluster.push_back(v);
    }
    if (problem.loads.BreakLimit(cluster)) return false;
  }
  return true;
}

std::vector<Priced> ClusteringsOf(const Problem& problem, bool connected) {
  std::vector<Priced> all = {{{}, 0}};
  for (Node v = 0; v < problem.n; ++v) {
    for (const Priced& start : std::exchange(all, {})) {
      for (Node u = 0; u <= v; ++u) {
        if (u == v || start.labels[u] == u) all.emplace_back(start).labels.push_back(u);
      }
    }
  }
  std::erase_if(all, [&](Priced& it) { return !Allows(problem, connected, it); });
  return all;
}

Int LeastOf(const std::vector<Priced>& all, const Assumptions& assumed) {
  Int least = kInfinite;
  for (const Priced& it : all) least = it.Obeys(assumed) ? Min(least, it.cost) : least;
  return least;
}

// Hands `read` the fields of one step, and says whether it accepts them.
template <typename Read>
bool Accepts(const ProofText& step, Node n, Read read) {
  std::string_view fields = std::string_view(step.bytes).substr(2);
  const Source source = [&](char* bytes, size_t size) {
    return std::exchange(fields, {}).copy(bytes, size);
  };
  Reader reader(source);
  reader.Start(n);
  try {
    read(reader);
    return true;
  } catch (const std::runtime_error&) {
    return false;
  }
}

class Trial {
 public:
  explicit Trial(uint32_t seed) : dice(seed), n(dice.Between(4, 6)), connected(dice.Chance(0.4)) {
    problem.n = n;
    Loads& loads = problem.loads;
    loads.factor = dice.OneOf({0, 0, 1, 3});
    loads.max_size = dice.Between(3, 6);
    const std::array uses = {dice.Chance(0.3), dice.Chance(0.4), dice.Chance(0.4)};
    for (Node v = 0; v < n; ++v) {
      if (loads.factor > 0) loads.out.push_back(dice.Between(0, 2));
      if (loads.factor > 0 && uses[0]) loads.in.push_back(dice.Between(0, 2));
      if (uses[1]) loads.size.push_back(dice.Between(0, 3));
      if (uses[2]) loads.lists.push_back(dice.OneOf<std::vector<uint32_t>>({{}, {0}, {1}, {0, 1}}));
    }
    const int unit = dice.OneOf({1, 2});
    for (size_t k = 0, pairs = dice.Between(4, 25); k < pairs + 4; ++k) {
      const Ints at = Distinct(3);
      const Nodes nodes(at[0], at[1], k < pairs ? kNone : at[2]);
      if (problem.terms.Find(nodes) != kNone) continue;
      problem.List(nodes, dice.Chance(0.07) ? kForbidden : unit * dice.Between(-5, 4),
                   connected && k < pairs && dice.Chance(0.6));
    }
    all = ClusteringsOf(problem, connected);
  }

  Ints Distinct(size_t count) {
    Ints nodes(n);
    std::iota(nodes.begin(), nodes.end(), 0);
    for (size_t k = 0; k < count; ++k) std::swap(nodes[k], nodes[dice.Between(k, n - 1)]);
    nodes.resize(count);
    return nodes;
  }
  Sets Some(size_t size, int least, int most) {
    Sets sets(dice.Between(least, most));
    for (Ints& nodes : sets) nodes = Distinct(size);
    return sets;
  }

  // A row of the kind, or nearly so.
  void AddRow(int kind, ProofText& step) {
    const Ints at = Distinct(dice.Between(3, n));
    const int k = static_cast<int>(at.size()) - 1;
    Terms terms;
    if (kind == 1) {
      const Sets joined = Some(2, 1, 3);
      step.Clause(joined, Some(2, 0, 3));
    } else if (kind == 2) {
      terms = Some(dice.Between(2, 3), 1, 4);
      for (Ints& term : terms) term.push_back(dice.Between(-2, 2));
      step.Small(terms, dice.Between(-1, 2));
    } else if (kind == 3) {
      for (int v = 0; v < k; ++v) {
        terms.insert(terms.end(), {{at[k], at[v], 1}, {at[v], at[(v + 1) % k], -1}});
      }
      if (dice.Chance(0.4)) terms[dice.Between(0, 2 * k - 1)][dice.Between(0, 2)] = Distinct(1)[0];
      step.Wheel(terms, k / 2 - dice.Between(0, 1));
    } else if (kind == 4) {
      int64_t sum = 0;
      for (int v = 1; v <= k; ++v) {
        terms.push_back(
            {at[v], at[dice.Between(0, dice.Chance(0.9) ? v - 1 : k)], dice.Between(1, 3)});
        sum += terms.back()[2];
      }
      step.Tree(terms, sum - dice.Between(1, 4));
    } else if (kind == 6) {
      for (int v = 2; v <= k; ++v)
        terms.push_back({dice.Chance(0.9) ? at[v] : Distinct(1)[0], dice.Between(0, 3)});
      step.PairLoad({at[0], at[1]}, dice.Between(0, 4), terms);
    } else {
      for (int64_t v : at) terms.push_back({v, dice.Between(-2, 2)});
      step.Square(dice.Between(-1, n - 1), terms);
    }
  }

  // Adds a row to the table, if it is accepted.
  bool TryRow(int kind) {
    ProofText step = ProofText().Rows(0, table.rows.size() + 1);
    for (size_t row = 0; row < table.rows.size(); ++row) step.Old(row == 0 ? 0 : 1);
    AddRow(kind, step);
    return Accepts(step, n, [&](Reader& in) { table = ReadRows(problem, connected, table, in); });
  }

  Dice dice;
  Node n;
  bool connected;
  Problem problem;
  std::vector<Priced> all;
  Table table;
};

TEST(Soundness, OfRows) {
  std::array<int, 7> accepted = {};
  for (uint32_t seed : Seeds(200)) {
    Trial it(seed);
    for (int k = 0; k < 36; ++k) accepted[1 + k % 6] += it.TryRow(1 + k % 6) ? 1 : 0;
    for (const Priced& clustering : it.all) ASSERT_TRUE(clustering.Obeys(it.table)) << seed;
  }
  for (int kind = 1; kind <= 6; ++kind) EXPECT_GT(accepted[kind], 100) << kind;
}

TEST(Soundness, OfBoundsAndFixings) {
  size_t joins = 0;
  size_t cuts = 0;
  for (uint32_t seed : Seeds(300)) {
    Trial it(seed);
    for (int k = it.dice.Between(0, 4); k > 0; --k) it.TryRow(it.dice.Between(1, 5));
    Ints multipliers(it.table.rows.size());
    for (int64_t& multiplier : multipliers) multiplier = it.dice.Between(0, 2);
    Sets triples = it.Some(3, 0, 2);
    for (Ints& triple : triples) std::ranges::sort(triple);
    Ints shifts(3 * triples.size());
    for (int64_t& shift : shifts) shift = it.dice.Between(-2, 2);
    std::unique_ptr<Bound> bound;
    ASSERT_TRUE(Accepts(ProofText().Bound(0, multipliers, triples, shifts), it.n, [&](Reader& in) {
      bound = std::make_unique<Bound>(it.problem, it.table, in);
    }));
    ASSERT_TRUE(bound->WithSlack(0) <= LeastOf(it.all, {})) << seed;

    for (int k = 0; k < 20; ++k) {
      ProofText::Fixings fixings = {it.dice.Between(1, 14), it.Some(2, 0, 2), it.Some(2, 0, 1)};
      fixings.orders = it.Some(it.dice.Between(1, 4), 0, 2);
      (k % 3 == 0 ? fixings.cut_triples : fixings.cut) = it.Some(k % 3 == 0 ? 3 : 2, 0, 1);
      Assumptions assumed;
      if (!Accepts(ProofText().Fix(0, fixings), it.n,
                   [&](Reader& in) { bound->Fix(in.Number(), in, assumed); })) {
        continue;
      }
      joins += assumed.joined.size();
      cuts += assumed.cut.size();
      for (const Priced& clustering : it.all) {
        ASSERT_TRUE(clustering.Obeys(assumed) || clustering.cost >= bound->WithSlack(fixings.gap))
            << seed;
      }
    }
  }
  EXPECT_GT(joins, 300);
  EXPECT_GT(cuts, 300);
}

TEST(Soundness, OfEnumeratingAndSplitting) {
  int splits = 0;
  for (uint32_t seed : Seeds(600)) {
    Trial it(seed);
    for (int kind = 1; kind <= 5; ++kind) it.TryRow(kind);
    Assumptions assumed = {it.connected, {}, {}};
    UnionFind joined(it.n);
    for (const Ints& at : it.Some(2, 0, 2)) {
      assumed.joined.emplace_back(at[0], at[1]);
      joined.Join(at[0], at[1]);
    }
    for (const Ints& at : it.Some(2, 0, 3)) assumed.cut.emplace_back(at[0], at[1]);
    for (const Ints& at : it.Some(3, 0, 1)) assumed.cut.emplace_back(at[0], at[1], at[2]);
    const Int least = LeastOf(it.all, assumed);
    ASSERT_TRUE(Min(Enumerate(it.problem, assumed), kForbidden) == Min(least, kForbidden)) << seed;

    const Grouping groups = joined.Groups();
    Ints parts(groups.count);
    const int last_part = it.dice.Between(0, 2);
    for (int64_t& part : parts) part = it.dice.Between(0, last_part);
    Pieces split;
    if (!Accepts(ProofText().Split(0, {groups.of.begin(), groups.of.end()}, parts), it.n,
                 [&](Reader& in) { split = Split(it.problem, it.table, assumed, in); })) {
      continue;
    }
    Int sum = split.offset;
    for (const Piece& piece : split.pieces) {
      const std::vector<Priced> all = ClusteringsOf(piece.problem, it.connected);
      sum += LeastOf(all, {});
      for (const Priced& clustering : all) {
        ASSERT_TRUE(split.offset > kForbidden || clustering.Obeys(piece.table)) << seed;
      }
    }
    ASSERT_TRUE(Min(sum, kForbidden) <= least) << seed;
    ASSERT_TRUE((last_part > 0 && !it.connected) || sum >= Min(least, kForbidden)) << seed;
    ++splits;
  }
  EXPECT_GT(splits, 300);
}

TEST(Loads, RepeatTheListsThatCountingFindsTwice) {
  Dice dice(1);
  for (int round = 0; round < 300; ++round) {
    // Hubs, which may be more than are searched, and nodes in few lists. Some of them are merged.
    constexpr Node kNodes = 14;
    Loads single;
    single.lists.resize(kNodes + 2);
    for (std::vector<uint32_t>& own : single.lists) {
      const int count = dice.OneOf<int>({1, 5, 70, 70, 200});
      for (uint32_t list = 0; std::ssize(own) < count;) own.push_back(list += dice.Between(1, 400));
    }
    Loads loads = single.Blank(kNodes);
    for (Node v = 0; v < single.lists.size(); ++v) loads.Add(v % kNodes, single, v);
    loads.SortLists();
    for (int question = 0; question < 10; ++question) {
      std::vector<Node> cluster;
      std::map<uint32_t, int> copies;
      for (Node v = 0; v < kNodes; ++v) {
        if (dice.Between(0, question) != 0) continue;
        cluster.push_back(v);
        for (uint32_t list : loads.lists[v]) ++copies[list];
      }
      std::set<uint32_t> twice;
      for (const auto& [list, count] : copies) {
        if (count > 1) twice.insert(list);
      }
      std::set<uint32_t> repeated;
      loads.RepeatList(cluster, [&](uint32_t list) {
        repeated.insert(list);
        return false;
      });
      ASSERT_EQ(repeated, twice);
      ASSERT_EQ(loads.BreakLimit(cluster), !twice.empty());
    }
  }
}

}  // namespace
}  // namespace cubicut::checker::testing
