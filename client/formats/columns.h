// Which column of an edge list holds what, from its header or from --columns.

#ifndef CUBICUT_CLIENT_FORMATS_COLUMNS_H_
#define CUBICUT_CLIENT_FORMATS_COLUMNS_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/formats/instance_file.h"
#include "client/text/source.h"

namespace cubicut::cli {

struct Columns {
  size_t count = 0;
  std::vector<size_t> nodes = {};  // Two, or three if rows may be triples.
  std::optional<size_t> value = {};
  std::optional<Sense> sense = {};

  size_t header_line = 0;  // The rows follow this line; 0 with no header or title.
  std::vector<std::string> header = {};
};

// Parses the argument of --columns, such as "u,v,value,-".
absl::StatusOr<Columns> ParseColumns(std::string_view list);

// Looks at the first rows. Where they leave a doubt, the error names the option that settles it.
// Unless the list is `unweighted`, the result has a value and a sense.
absl::StatusOr<Columns> FindColumns(Source& source, char separator, const ReadOptions& options,
                                    bool unweighted);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_FORMATS_COLUMNS_H_
