// CP-Lib: the node count, then the upper triangle of weights, whose sum within clusters is
// maximised.

#include "client/formats/readers.h"

namespace cubicut::cli {

absl::StatusOr<InstanceFile> ReadCplib(Source& source, const ReadOptions& options) {
  Scanner scanner(source);
  do {
    if (!scanner.NextLine()) return scanner.Error("expected the number of nodes");
  } while (!ParseNumber(scanner.fields()[0]));
  CUBICUT_ASSIGN(const uint64_t n, scanner.Whole(0, "the number of nodes"));
  CUBICUT_TRY(At(Cat(source.name, ':', scanner.line()), CheckCompleteSize(options, n)));

  InstanceFile file{.names = NodeNames::CountingFrom(1), .sense = Sense::kSimilarity};
  file.data.node_count = n;
  const auto expectation = [&] {
    return Cat("CP-Lib has ", Counted(n * (n - 1) / 2, "weight"), " for ", Counted(n, "node"));
  };
  std::array<uint32_t, 2> pair = {0, 1};
  size_t field = 1;
  do {
    for (; field < scanner.fields().size(); ++field) {
      if (pair[1] >= n) return scanner.Error("too many numbers: ", expectation());
      CUBICUT_ASSIGN(const double weight, scanner.Number(field));
      if (const absl::Status added = AddTerm(pair, -weight, file.data); !added.ok()) {
        return scanner.Error(MessageOf(added));
      }
      if (++pair[1] == n) pair = {pair[0] + 1, pair[0] + 2};
    }
    field = 0;
  } while (scanner.NextLine());
  if (pair[1] < n) {
    return scanner.Error("the file is cut off after ",
                         Counted(file.data.edge_costs.size(), "weight"), ": ", expectation());
  }
  CUBICUT_TRY(scanner.Finish());
  return file;
}

}  // namespace cubicut::cli
