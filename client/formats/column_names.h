// What the name of a column says about it. Letter case, spaces and underscores do not matter.

#ifndef CUBICUT_CLIENT_FORMATS_COLUMN_NAMES_H_
#define CUBICUT_CLIENT_FORMATS_COLUMN_NAMES_H_

#include <cstdint>
#include <string_view>

namespace cubicut::cli {

enum class ColumnKind : uint8_t {
  kUnknown,
  kFirstNode,
  kSecondNode,
  kThirdNode,
  kCost,
  kSimilarity,
  kValue,  // A number that may point either way.
  kOther,  // Neither a node nor the value, such as a timestamp.
};

ColumnKind KindOfColumn(std::string_view name);

constexpr bool IsNode(ColumnKind kind) {
  return kind >= ColumnKind::kFirstNode && kind <= ColumnKind::kThirdNode;
}
constexpr bool IsValue(ColumnKind kind) {
  return kind >= ColumnKind::kCost && kind <= ColumnKind::kValue;
}

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_FORMATS_COLUMN_NAMES_H_
