// Instances for the engine's tests: written out, or drawn from a seed.

#ifndef CUBICUT_TESTS_CORE_SUPPORT_INSTANCES_H_
#define CUBICUT_TESTS_CORE_SUPPORT_INSTANCES_H_

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <random>
#include <string>
#include <vector>

#include "core/model/instance.h"
#include "core/model/problem.h"

namespace cubicut::testing {

inline constexpr double kInf = std::numeric_limits<double>::infinity();

struct CostOn {
  std::vector<uint32_t> nodes;
  double cost;
};

void AddTerm(InstanceData& data, const CostOn& term);
void AddLifted(InstanceData& data, const CostOn& term);
InstanceData MakeData(uint32_t nodes, const std::vector<CostOn>& terms);
std::vector<CostOn> TermsOf(const InstanceData& data);  // The edges and triples.
std::string CccOf(const InstanceData& data);
Instance Checked(const InstanceData& data);
Problem ExactProblem(const InstanceData& data);

// The seeds of a property test. CUBICUT_TEST_SEED moves them, and CUBICUT_TEST_ROUNDS multiplies
// their number.
std::vector<uint32_t> Seeds(uint32_t count);

class Dice {
 public:
  explicit Dice(uint32_t seed) : bits_(seed) {}
  int Between(int low, int high) { return low + static_cast<int>(bits_() % (high - low + 1)); }
  bool Chance(double share) { return static_cast<double>(bits_()) < share * 0x1p32; }
  template <typename Item>
  Item OneOf(std::initializer_list<Item> items) {
    return items.begin()[bits_() % items.size()];
  }

 private:
  std::mt19937 bits_;
};

// Whole costs about planted clusters.
struct Planted {
  uint32_t nodes = 8;
  int clusters = 3;
  double density = 1;  // Of the edges.
  double cubic = 0;    // The share of the triangles that have a cost.
  int signal = 2;      // Costs lie about −signal inside clusters and +signal between them,
  int noise = 4;       // at most this far away.
};
InstanceData Draw(const Planted& shape, Dice& dice);

// Any shape, full of ties and zeros, and at times with decimals, thirds, huge and infinite costs.
InstanceData DrawAwkward(uint32_t nodes, Dice& dice);

// Sparse, with repulsion, weights of all kinds, and at times triples, inf and -inf.
InstanceData DrawRepelling(uint32_t nodes, Dice& dice);

// Cluster editing on a ring of small cliques with some edges flipped.
InstanceData DrawEditing(uint32_t nodes, Dice& dice);

// What can be added to an instance, as bits.
enum Addition : uint32_t { kDirected = 1, kMaxSize = 2, kApart = 4 };
// The instance with those drawn at random, so that they contradict nothing.
InstanceData With(uint32_t additions, const InstanceData& data, Dice& dice);

// The instance with some of its edges lifted, and a few more lifted edges, of any awkward kind.
InstanceData WithLifted(const InstanceData& data, Dice& dice);

// A grid of planted patches in a few colours, with lifted edges over two and three steps.
InstanceData DrawLiftedGrid(uint32_t width, uint32_t height, Dice& dice);

// Records from five sources, with a list for each, and some false matches between any two.
InstanceData DrawRecords(uint32_t nodes, Dice& dice);

// A multi-index assignment: some lists of `side` nodes each, and a cost that attracts on this share
// of the triples across three lists.
InstanceData DrawAssignment(uint32_t lists, uint32_t side, double share, Dice& dice);

// What two nodes pay in repulsion.
double RepulsionOf(const InstanceData& data, uint32_t u, uint32_t v);

// The same costs for every clustering that keeps the edges of -inf together, with no repulsion, no
// lists and no -inf. Those edges attract with 2^20, and the constant makes up for it.
InstanceData WrittenOut(const InstanceData& data);

// A triangulated grid with planted squares.
InstanceData DrawGrid(uint32_t side, bool cubic, Dice& dice);

}  // namespace cubicut::testing

#endif  // CUBICUT_TESTS_CORE_SUPPORT_INSTANCES_H_
