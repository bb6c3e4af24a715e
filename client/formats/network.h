// A graph with values as a user has it, and the way from there to an instance. No text is parsed
// here: every format of graphs, and any program with arrays in memory, takes this one way.
//
//   Network network{.name = "scores", .node_count = 3, .edge_nodes = {0, 1, 1, 2},
//                   .edge_values = {0.9, 0.2}};
//   absl::StatusOr<InstanceFile> file = Interpret(network, {.weights = Weights::kProbability});

#ifndef CUBICUT_CLIENT_FORMATS_NETWORK_H_
#define CUBICUT_CLIENT_FORMATS_NETWORK_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "client/formats/instance_file.h"
#include "client/formats/meaning.h"
#include "client/text/status.h"

namespace cubicut::cli {

enum class Direction : uint8_t {
  kUndirected,
  kDirected,  // The two directions add up, as repeats do; but modularity has to ask.
  kMatrix,    // The edges are the entries of a square matrix; see FoldMatrix.
};

struct Network {
  std::string name = {};  // For messages.
  uint32_t node_count = 0;
  NodeNames names = {};
  std::vector<uint32_t> edge_nodes = {};  // Two for each edge.
  std::vector<double> edge_values = {};   // Empty if the edges have none.
  std::vector<uint32_t> triple_nodes = {};
  std::vector<double> triple_values = {};
  Direction direction = Direction::kUndirected;
  std::string value_name = {};          // What the values are called, if anything,
  std::optional<Weights> weights = {};  // and what that says of them.
  // The lines of a file that hold the header, each edge and each triple; 0 and empty if unknown.
  size_t line = 0;
  std::vector<uint32_t> edge_lines = {};
  std::vector<uint32_t> triple_lines = {};

  size_t edge_count() const { return edge_nodes.size() / 2; }
  void AddEdge(uint32_t u, uint32_t v, std::optional<double> value, size_t in_line);

  // "the values", or "the values of "score"".
  std::string TheValues() const;
  // "name:line", or else the name and the nodes.
  std::string PlaceOfEdge(size_t edge) const;
  std::string PlaceOfTriple(size_t triple) const;
  template <typename... Words>
  absl::Status Error(const Words&... words) const {
    return BadInput(name, line == 0 ? "" : Cat(':', line), ": ", words...);
  }
};

// The instance, with its sense, its scale and the warnings that the values call for.
absl::StatusOr<InstanceFile> Interpret(Network network, const Meaning& meaning);

// Turns the entries of a matrix into edges. A pair counts once if the matrix is symmetric or if one
// triangle is empty or zero; otherwise the network is directed. NaN is a hole: an entry that is not
// known.
void FoldMatrix(Network& network, bool keep_diagonal);

// Makes every listed pair an edge with no value, but for the zeros of a matrix. Returns a warning
// if that loses anything.
std::optional<std::string> DropValues(Network& network);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_FORMATS_NETWORK_H_
