// Reading instances from text in tests.

#ifndef CUBICUT_TESTS_CLIENT_PARSING_H_
#define CUBICUT_TESTS_CLIENT_PARSING_H_

#include <string>

#include "client/formats/read.h"
#include "client/text/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace cubicut::cli {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// The file is called "f".
inline InstanceFile Parsed(const std::string& text, const ReadOptions& options = {}) {
  absl::StatusOr<InstanceFile> file = ParseInstanceFile("f", text, options);
  EXPECT_TRUE(file.ok()) << file.status() << "\n" << text;
  return file.value_or(InstanceFile());
}

inline std::string Refusal(const std::string& text, const ReadOptions& options = {}) {
  return MessageOf(ParseInstanceFile("f", text, options).status());
}

// Each term as its nodes' names and its cost, such as "a b -2; a b c 0.5".
inline std::string Terms(const InstanceFile& file) {
  Output out;
  const char* gap = "";
  const auto write = [&](size_t arity, const uint32_t* node, const std::vector<double>& costs) {
    for (double cost : costs) {
      out << std::exchange(gap, "; ");
      for (size_t k = 0; k < arity; ++k) out << file.names.Text(*node++) << ' ';
      out << cost;
    }
  };
  write(2, file.data.edge_nodes.data(), file.data.edge_costs);
  write(3, file.data.triple_nodes.data(), file.data.triple_costs);
  return out.Take();
}

// A text, and a part of the message that it must get.
struct BadText {
  std::string text;
  std::string message;
};

inline void ExpectRefusals(std::initializer_list<BadText> cases, const ReadOptions& options = {}) {
  for (const BadText& bad : cases) {
    EXPECT_THAT(Refusal(bad.text, options), HasSubstr(bad.message)) << bad.text;
  }
}

}  // namespace cubicut::cli

#endif  // CUBICUT_TESTS_CLIENT_PARSING_H_
