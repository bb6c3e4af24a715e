// Writes proofs by hand, from docs/proofs.md and without the engine's writer.

#ifndef CUBICUT_TESTS_CHECKER_PROOF_TEXT_H_
#define CUBICUT_TESTS_CHECKER_PROOF_TEXT_H_

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace cubicut::checker::testing {

using Ints = std::vector<int64_t>;
using Sets = std::vector<Ints>;
// Each is some nodes, and then a cost or a factor.
using Terms = std::vector<Ints>;

inline constexpr int64_t kNever = INT64_MAX;

class ProofText {
 public:
  ProofText& Number(uint64_t number) {
    for (; number > 127; number >>= 7) bytes += static_cast<char>(number | 128);
    bytes += static_cast<char>(number);
    return *this;
  }
  ProofText& Signed(int64_t k) { return Number(Folded(k)); }
  ProofText& Numbers(const Ints& numbers) {
    for (int64_t number : numbers) Number(number);
    return *this;
  }
  ProofText& Set(const Ints& nodes) {
    for (size_t k = 0; k < nodes.size(); ++k) Signed(nodes[k] - last_[k]), last_[k] = nodes[k];
    return *this;
  }
  ProofText& List(const Sets& sets) {
    Number(sets.size());
    for (const Ints& nodes : sets) Set(nodes);
    return *this;
  }
  ProofText& Grouping(const Ints& labels) {
    std::map<int64_t, size_t> last;
    for (size_t v = 0; v < labels.size(); last[labels[v]] = v, ++v) {
      Number(last.contains(labels[v]) ? v - last[labels[v]] : 0);
    }
    return *this;
  }

  // `repulsion` is f and what follows it. The terms ascend.
  ProofText& Head(int64_t n, const Terms& terms, const Ints& repulsion = {0}, int64_t tens = 0,
                  int64_t twos = 0) {
    bytes = "cubicut-proof 1\n";
    last_ = {};
    Number(n).Number(tens).Signed(twos).Numbers(repulsion).Number(1);
    for (size_t size = 2; size <= 3; ++size) {
      Sets sets;
      Ints codes;
      for (const Ints& term : terms) {
        if (term.size() != size + 1) continue;
        sets.emplace_back(term.begin(), term.end() - 1);
        codes.push_back(term.back() == kNever ? 0 : 1 + Folded(term.back()));
      }
      List(sets).Numbers(codes);
    }
    return *this;
  }

  ProofText& Rows(int64_t at, int64_t count) { return Step(1, at).Number(count); }
  ProofText& Bound(int64_t at, const Ints& multipliers, const Sets& triples = {},
                   const Ints& shifts = {}, uint64_t grain = 1) {
    Step(2, at).Number(grain).Numbers(multipliers).List(triples);
    for (int64_t shift : shifts) Signed(shift);
    return *this;
  }
  ProofText& Plain(int64_t at) { return Rows(at, 0).Bound(at, {}); }
  struct Fixings {
    int64_t gap = 0;
    Sets chords = {};
    Sets ignored = {};
    Sets orders = {};
    Sets cut = {};
    Sets cut_triples = {};
  };
  ProofText& Fix(int64_t at, const Fixings& fixings) {
    Step(3, at).Number(fixings.gap).List(fixings.chords).List(fixings.ignored);
    Number(fixings.orders.size());
    for (const Ints& order : fixings.orders) {
      Number(order.size());
      for (int64_t v : order) Set({v});
    }
    return List(fixings.cut).List(fixings.cut_triples);
  }
  ProofText& Branch(int64_t at, const Ints& pair) { return Step(4, at).Set(pair); }
  ProofText& Split(int64_t at, const Ints& groups, const Ints& pieces) {
    return Step(5, at).Grouping(groups).Grouping(pieces);
  }
  ProofText& Copy(int64_t at) { return Step(6, at); }
  ProofText& Enumerate(int64_t at) { return Step(7, at); }
  ProofText& ListAll(int64_t at) { return Step(8, at); }
  ProofText& Unlink(int64_t at) { return Step(9, at); }
  ProofText& Close(int64_t at) { return Step(10, at); }
  ProofText& End(int64_t bound, const Ints& labels) {
    return Number(0).Signed(bound).Grouping(labels);
  }

  ProofText& Old(int64_t difference) { return Number(0).Signed(difference); }
  ProofText& Clause(const Sets& joined, const Sets& apart) {
    return Number(1).List(joined).List(apart);
  }
  ProofText& Small(const Terms& terms, int64_t limit) { return Row(2, terms, limit); }
  ProofText& Wheel(const Terms& terms, int64_t limit) { return Row(3, terms, limit); }
  ProofText& Tree(const Terms& terms, int64_t limit) { return Row(4, terms, limit); }
  // `apex` is -1 for none.
  ProofText& Square(int64_t apex, const Terms& numbers) {
    Number(5).Number(apex + 1).Number(numbers.size());
    for (const Ints& node : numbers) Set({node[0]}).Signed(node[1]);
    return *this;
  }

  ProofText& PairLoad(const Ints& pair, int64_t most, const Terms& thirds) {
    Number(6).Set(pair).Number(most).Number(thirds.size());
    for (const Ints& third : thirds) Set({third[0]}).Number(third[1]);
    return *this;
  }

  ProofText& Step(int64_t code, int64_t at) {
    last_ = {};
    return Number(code).Number(at);
  }

  std::string bytes;

 private:
  static uint64_t Folded(int64_t k) {
    return k >= 0 ? 2 * static_cast<uint64_t>(k) : 2 * static_cast<uint64_t>(-(k + 1)) + 1;
  }
  ProofText& Row(int64_t kind, const Terms& terms, int64_t limit) {
    Number(kind).Signed(limit).Number(terms.size());
    for (const Ints& term : terms) {
      Signed(term.back()).Number(term.size() - 1).Set({term.begin(), term.end() - 1});
    }
    return *this;
  }

  std::array<int64_t, 3> last_ = {};
};

}  // namespace cubicut::checker::testing

#endif  // CUBICUT_TESTS_CHECKER_PROOF_TEXT_H_
