// An instance with all else that its file says, and the options for reading one.

#ifndef CUBICUT_CLIENT_FORMATS_INSTANCE_FILE_H_
#define CUBICUT_CLIENT_FORMATS_INSTANCE_FILE_H_

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "client/formats/node_names.h"
#include "client/text/files.h"
#include "core/model/instance.h"

namespace cubicut::cli {

enum class Format : uint8_t { kCcc, kMulticut, kCplib, kPace, kEdges, kUnweighted, kProto, kJson };
inline constexpr auto kFormatNames = std::to_array<std::string_view>(
    {"ccc", "multicut", "cplib", "pace", "edges", "unweighted", "proto", "json"});

// What the file's own objective is. The instance always minimises; a similarity is its negative.
enum class Sense : uint8_t { kCost, kSimilarity, kCutWeight, kEdits };
inline constexpr auto kSenseNames =
    std::to_array<std::string_view>({"cost", "similarity", "cut weight", "edits"});

constexpr std::string_view NameOf(Format format) { return kFormatNames[static_cast<int>(format)]; }
constexpr std::string_view NameOf(Sense sense) { return kSenseNames[static_cast<int>(sense)]; }

// The value of the minimisation as the file would count it.
constexpr double InSense(Sense sense, double cost) {
  return sense == Sense::kSimilarity ? -cost : cost;
}

struct Point {
  double x = 0;
  double y = 0;
  double z = 0;

  bool operator==(const Point&) const = default;
};

struct InstanceFile {
  InstanceData data = {};
  NodeNames names = {};
  Format format = Format::kCcc;
  Sense sense = Sense::kCost;
  std::vector<Point> points = {};  // One for each node, or none.
  std::vector<std::string> warnings = {};
};

// Asked before anything is allocated for a size that a file only claims or implies.
using SizeCheck = std::function<absl::Status(uint64_t nodes, uint64_t edges, uint64_t triples)>;

struct ReadOptions {
  std::optional<Format> format = {};  // Detected from the content if empty.

  // For edge lists; each is taken from the file if empty.
  std::optional<Sense> weights = {};  // kCost or kSimilarity.
  std::string columns = {};           // Such as "u,v,value,-".
  std::optional<char> separator = {};

  uint64_t max_bytes = kDefaultMaxFileBytes;
  SizeCheck check_size = {};
  // Parses kProto and kJson. These readers leave that to the caller, so as to need no protobuf.
  std::function<absl::StatusOr<InstanceData>(Format, std::string_view)> parse_message = {};
};

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_FORMATS_INSTANCE_FILE_H_
