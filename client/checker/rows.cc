#include "client/checker/rows.h"

namespace cubicut::checker {
namespace {

// The clusterings of five nodes. In the first count[k], all nodes from k on are single.
struct SmallClusterings {
  SmallClusterings() {
    std::vector<std::array<uint32_t, 5>> all = {{0, 1, 2, 3, 4}};  // Each node's first companion.
    for (uint32_t v = 0; v < 5; ++v) {
      for (size_t c = 0; c < count[v]; ++c) {
        for (uint32_t u = 0; u < v; ++u) {
          if (all[c][u] == u) all.emplace_back(std::array(all[c]))[v] = u;
        }
      }
      count[v + 1] = all.size();
    }
    for (uint32_t set = 1; set < 32; ++set) {
      for (size_t c = 0; c < all.size(); ++c) {
        together[set][c] = true;
        for (uint32_t v = 0; v < 5; ++v) {
          if ((set >> v & 1) != 0 && all[c][v] != all[c][std::countr_zero(set)]) {
            together[set][c] = false;
          }
        }
      }
    }
  }

  std::array<size_t, 6> count = {1};
  std::array<std::array<bool, 52>, 32> together = {};  // By a mask of nodes, and a clustering.
};

class RowReader {
 public:
  RowReader(const Problem& problem, bool connected, const Table& old, Reader& reader)
      : problem_(problem), connected_(connected), old_(old), reader_(reader), place_(problem.n) {}

  Table Read() && {
    table_.rows.reserve(old_.rows.size());
    table_.terms.reserve(old_.terms.size());
    for (uint64_t name = 0, count = reader_.Number(); name < count; ++name) {
      try {
        Require(std::max<size_t>(name, table_.terms.size()) < Table::kMostTerms, kTooLarge);
        table_.rows.push_back({.name = static_cast<uint32_t>(name),
                               .begin = static_cast<uint32_t>(table_.terms.size()),
                               .limit = 0});
        nodes_.clear();
        ReadRow();
      } catch (const std::runtime_error& error) {
        Refuse("row " + std::to_string(name) + ": " + error.what());
      }
    }
    return std::move(table_);
  }

 private:
  using Term = Table::Term;
  static constexpr const char* kTooLarge = "the table is too large";

  void ReadRow() {
    switch (reader_.Number()) {
      case 0:
        return Old();
      case 1:
        return Clause();
      case 2:
        return Small();
      case 3:
        return Wheel();
      case 4:
        return Tree();
      case 5:
        return Square();
      case 6:
        return PairLoad();
      default:
        Refuse("its kind is unknown");
    }
  }

  int64_t& limit() { return table_.rows.back().limit; }
  std::span<const Term> terms() const { return table_.TermsOf(table_.rows.size() - 1); }

  // Numbers the nodes of this row from 0, as they come.
  bool IsLocal(Node v) const { return place_[v] < nodes_.size() && nodes_[place_[v]] == v; }
  uint32_t Local(Node v) {
    if (!IsLocal(v)) {
      place_[v] = nodes_.size();
      nodes_.push_back(v);
    }
    return place_[v];
  }

  void AddTerm(const Nodes& nodes, int64_t factor) {
    Require(factor >= -INT32_MAX && factor <= INT32_MAX, "a factor passes 32 bits");
    Require(table_.terms.size() < Table::kMostTerms, kTooLarge);
    table_.terms.push_back({nodes, static_cast<int32_t>(factor)});
    for (Node v : nodes) Local(v);
  }

  void ReadTerms() {
    limit() = reader_.Signed();
    Require(limit() > -kForbidden && limit() < kForbidden, "the limit passes 59 bits");
    for (uint64_t left = reader_.Number(); left > 0; --left) {
      const int64_t factor = reader_.Signed();
      AddTerm(reader_.Set(reader_.Number()), factor);
    }
  }

  void Old() {
    old_name_ += static_cast<uint64_t>(reader_.Signed());
    if (++old_row_ >= old_.rows.size() || old_.rows[old_row_].name != old_name_) {
      old_row_ =
          std::ranges::lower_bound(old_.rows, old_name_, {}, &Table::Row::name) - old_.rows.begin();
    }
    Require(old_row_ < old_.rows.size() && old_.rows[old_row_].name == old_name_,
            "the table has no row of that name");
    limit() = old_.rows[old_row_].limit;
    for (const Term& term : old_.TermsOf(old_row_)) table_.terms.push_back(term);
  }

  // Only a clustering that joins all of P and none of N could break the row.
  void Clause() {
    for (uint64_t left = reader_.Number(); left > 0; --left) AddTerm(reader_.Set(2), 1);
    const size_t joined = terms().size();
    Require(joined > 0, "the clause joins nothing");
    limit() = static_cast<int64_t>(joined) - 1;
    for (uint64_t left = reader_.Number(); left > 0; --left) AddTerm(reader_.Set(2), -1);
    sets_.Reset(nodes_.size());
    for (const Term& e : terms().first(joined)) sets_.Join(place_[e.nodes[0]], place_[e.nodes[1]]);
    const std::span<const Term> apart = terms().subspan(joined);
    for (const Term& e : apart) {
      if (sets_.Same(place_[e.nodes[0]], place_[e.nodes[1]])) return;
    }
    Require(SomeSetBreaksLimit() || (connected_ && HasNoPath(terms()[0].nodes, apart)),
            "the clause does not hold");
  }

  bool SomeSetBreaksLimit() {
    if (problem_.loads.size.empty() && problem_.loads.lists.empty()) return false;
    order_ = nodes_;
    std::ranges::sort(order_, {}, [&](Node v) { return sets_.Find(place_[v]); });
    for (size_t begin = 0, end = 0; begin < order_.size(); begin = end) {
      while (end < order_.size() && sets_.Same(place_[order_[begin]], place_[order_[end]])) ++end;
      if (problem_.loads.BreakLimit(std::span(order_).subspan(begin, end - begin))) return true;
    }
    return false;
  }

  // Searches from both ends at once, so the work follows the smaller side.
  bool HasNoPath(const Nodes& ends, std::span<const Term> apart) {
    if (problem_.neighbours.empty()) return true;
    constexpr int64_t kFree = 2;  // Otherwise a node has been reached from end 0 or 1.
    constexpr int64_t kOutside = 3;
    const Node own = sets_.Find(place_[ends[0]]);
    std::vector<int64_t>& state = numbers_;
    state.assign(nodes_.size(), kFree);
    cut_.clear();
    for (const Term& e : apart) {
      cut_.push_back(e.nodes);
      for (size_t k = 0; k < 2; ++k) {
        if (sets_.Find(place_[e.nodes[k]]) == own)
          state[sets_.Find(place_[e.nodes[1 - k]])] = kOutside;
      }
    }
    for (Node v = 0; v < nodes_.size(); ++v) state[v] = state[sets_.Find(v)];
    std::sort(cut_.begin(), cut_.end());
    std::array<size_t, 2> next = {};
    for (int end = 0; end < 2; ++end) {
      queues_[end].assign(1, ends[end]);
      state[place_[ends[end]]] = end;
    }
    for (int end = 0; next[end] < queues_[end].size(); end = 1 - end) {
      const Node u = queues_[end][next[end]++];
      for (Node v : problem_.neighbours[u]) {
        if (Local(v) == state.size()) state.push_back(kFree);
        int64_t& at = state[place_[v]];
        if (at == end || at == kOutside) continue;
        if (std::binary_search(cut_.begin(), cut_.end(), Nodes(u, v))) continue;
        if (at != kFree) return false;
        at = end;
        queues_[end].push_back(v);
      }
    }
    return true;
  }

  void Small() {
    static const SmallClusterings kSmall;
    ReadTerms();
    Require(nodes_.size() <= 5, "a small row has over 5 nodes");
    const size_t count = kSmall.count[nodes_.size()];
    numbers_.assign(count, 0);
    for (const Term& term : terms()) {
      uint32_t set = 0;
      for (Node v : term.nodes) set |= 1U << place_[v];
      for (size_t c = 0; c < count; ++c) numbers_[c] += kSmall.together[set][c] ? term.factor : 0;
    }
    Require(std::ranges::max(numbers_) <= limit(), "a clustering breaks the small row");
  }

  // Each pair uv of the rim has x(hu) + x(hv) - 2 x(uv) <= 1, and these add up to twice the row.
  void Wheel() {
    ReadTerms();
    std::vector<int64_t>& balance = numbers_;  // Twice the spokes at a node, less the rim there.
    balance.assign(nodes_.size(), 0);
    int64_t spokes = 0;
    for (const auto& [nodes, factor] : terms()) {
      Require(nodes.size() == 2, "a wheel has a triple");
      spokes += std::max(factor, 0);
      for (Node v : nodes) balance[place_[v]] += int64_t{factor} * (factor > 0 ? 2 : 1);
    }
    // Only a node with all spokes and no rim has this balance.
    const auto hub = std::ranges::find(balance, 2 * spokes);
    Require(hub != balance.end(), "the wheel has no hub");
    *hub = 0;
    Require(std::ranges::all_of(balance, [](int64_t left) { return left == 0; }),
            "the rim does not meet each spoke twice");
    Require(limit() >= spokes / 2, "the wheel's limit is too low");
  }

  void Tree() {
    ReadTerms();
    Require(terms().size() + 1 == nodes_.size(), "the pairs are no tree");
    // Leaves are taken off one by one. Then `pair_at` each is the pair that it hung from.
    std::vector<int64_t>& degree = numbers_;
    degree.assign(nodes_.size(), 0);
    pair_at_.assign(nodes_.size(), 0);
    for (uint32_t e = 0; e < terms().size(); ++e) {
      Require(terms()[e].nodes.size() == 2 && terms()[e].factor > 0,
              "a tree has a triple, or a factor below 1");
      for (Node v : terms()[e].nodes) ++degree[place_[v]], pair_at_[place_[v]] ^= e;
    }
    order_.clear();
    for (uint32_t start = 0; start < nodes_.size(); ++start) {
      for (uint32_t leaf = start; degree[leaf] == 1; leaf = Parent(leaf)) {
        order_.push_back(leaf);
        degree[leaf] = 0;
        --degree[Parent(leaf)];
        pair_at_[Parent(leaf)] ^= pair_at_[leaf];
      }
    }
    Require(order_.size() == terms().size(), "the pairs are no tree");
    const Loads& loads = problem_.loads;
    if (!loads.size.empty() && IsCutEnough(loads.max_size, [&](Node v) { return loads.size[v]; })) {
      return;
    }
    const auto holds_for = [&](uint32_t list) {
      const auto copies = [&](Node v) { return loads.CopiesOfList(v, list); };
      return copies(nodes_[order_[0]]) > 0 && IsCutEnough(1, copies);
    };
    Require(!loads.lists.empty() && loads.RepeatList(nodes_, holds_for),
            "the tree's row follows from no limit");
  }

  uint32_t Parent(uint32_t leaf) const {
    const Nodes& pair = terms()[pair_at_[leaf]].nodes;
    return place_[pair[0]] ^ place_[pair[1]] ^ leaf;
  }

  template <typename Amount>
  bool IsCutEnough(Int capacity, Amount amount) {
    std::vector<int64_t>& below = numbers_;
    Int total;
    for (size_t v = 0; v < nodes_.size(); ++v) total += below[v] = amount(nodes_[v]);
    const Int excess = total - capacity;
    Int demand = -Int(limit());
    for (const Term& term : terms()) demand += term.factor;
    for (uint32_t leaf : order_) {
      const Int most = Min(Min(below[leaf], total - below[leaf]), Min(capacity, excess));
      if (most * (demand - 1) >= excess * terms()[pair_at_[leaf]].factor) return false;
      below[Parent(leaf)] += below[leaf];
    }
    return excess > 0;
  }

  // With s the sum of b in a cluster, the left side adds up -s (s - 1) / 2, which is at most 0.
  void Square() {
    const uint64_t code = reader_.Number();
    Require(code <= problem_.n, "the apex is out of range");
    const Node apex = code == 0 ? kNone : code - 1;
    std::vector<int64_t>& b = numbers_;
    b.clear();
    for (uint64_t left = reader_.Number(); left > 0; --left) {
      Require(Local(reader_.NextNode()) == b.size(), "the square repeats a node");
      b.push_back(reader_.Signed());
      Require(b.size() <= 2048 && b.back() > -32768 && b.back() < 32768, "the square is too large");
    }
    for (size_t i = 0; i < b.size(); ++i) {
      for (size_t j = i; j < b.size(); ++j) {
        const int64_t factor = i == j ? -b[i] * (b[i] - 1) / 2 : -b[i] * b[j];
        const Nodes nodes(nodes_[i], nodes_[j], apex);
        if (factor == 0) continue;
        if (nodes.size() == 1) {
          limit() -= factor;
        } else if (nodes.size() == 2 || problem_.terms.Find(nodes) != kNone) {
          AddTerm(nodes, factor);
        } else if (factor < 0) {
          AddTerm({nodes_[i], nodes_[j]}, factor);
        }
      }
    }
  }

  // Where the pair is apart, both sides are 0. Otherwise the left side adds up the factors of some
  // third nodes that fit into one cluster with it.
  void PairLoad() {
    const Nodes pair = reader_.Set(2);
    const int64_t most = SmallNumber();
    AddTerm(pair, -most);
    for (uint64_t left = reader_.Number(); left > 0; --left) {
      const Node third = reader_.NextNode();
      Require(!IsLocal(third), "the pair load repeats a node");
      AddTerm({pair[0], pair[1], third}, SmallNumber());
    }
    const std::span<const Node> thirds = std::span(nodes_).subspan(2);
    const auto all = [&](auto test) {
      for (size_t k = 0; k < thirds.size(); ++k) {
        if (!test(thirds[k], Int(terms()[k + 1].factor))) return false;
      }
      return true;
    };
    const Loads& loads = problem_.loads;
    if (!loads.size.empty()) {
      // Summed over nodes whose sizes fit the room, this puts their factors below most + 1.
      const Int room = Int(loads.max_size) - Int(loads.size[pair[0]]) - Int(loads.size[pair[1]]);
      if (all([&](Node v, Int factor) { return factor * room < Int(most + 1) * loads.size[v]; }))
        return;
    }
    const auto holds_for = [&](uint32_t list) {
      return all(
          [&](Node v, Int factor) { return factor <= most && loads.CopiesOfList(v, list) > 0; });
    };
    Require(!loads.lists.empty() && loads.RepeatList(thirds, holds_for),
            "the pair load follows from no limit");
  }

  int64_t SmallNumber() {
    const uint64_t number = reader_.Number();
    Require(number <= INT32_MAX, "a factor passes 32 bits");
    return static_cast<int64_t>(number);
  }

  const Problem& problem_;
  const bool connected_;
  const Table& old_;
  Reader& reader_;
  Table table_;
  uint64_t old_name_ = 0;
  size_t old_row_ = 0;

  // Room for one row at a time.
  std::vector<uint32_t> place_;
  std::vector<Node> nodes_;
  UnionFind sets_;
  std::vector<int64_t> numbers_;
  std::vector<uint32_t> order_;
  std::vector<uint32_t> pair_at_;
  std::vector<Nodes> cut_;
  std::array<std::vector<Node>, 2> queues_;
};

}  // namespace

Table ReadRows(const Problem& problem, bool connected, const Table& old, Reader& reader) {
  return RowReader(problem, connected, old, reader).Read();
}

}  // namespace cubicut::checker
