#include "client/formats/read.h"

#include <algorithm>

#include "client/formats/readers.h"

namespace cubicut::cli {
namespace {

// A message starts with the tag of node_count. In UTF-16 that byte would be a backspace.
bool IsBinaryMessage(std::string_view bytes) { return bytes.starts_with('\x08'); }

// Comments may come first, so that the message about them is protobuf's and not an edge list's.
bool IsJsonObject(const Source& source) {
  std::string_view text = source.text;
  const auto next = [&text] {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    return text.empty() ? '}' : text[0];
  };
  while (next() == '#' || text.starts_with("//") || text.starts_with("```")) {
    text.remove_prefix(std::min(text.find('\n'), text.size()));
  }
  if (next() != '{') return false;
  text.remove_prefix(1);
  return next() == '"' || next() == '}';
}

Format DetectFormat(const Source& source) {
  if (IsJsonObject(source)) return Format::kJson;
  Scanner scanner(source);
  const std::optional<Format> format = SeekOpening(scanner);
  // A lone number may also be the title of a table, such as a year.
  if (format == Format::kCplib && scanner.NextLine() && !ParseNumber(scanner.fields()[0])) {
    return Format::kEdges;
  }
  return format.value_or(Format::kEdges);
}

absl::StatusOr<InstanceFile> ReadMessage(const std::string& name, std::string_view bytes,
                                         Format format, const ReadOptions& options) {
  if (!options.parse_message) {
    return absl::UnimplementedError(Cat(name, ": this program reads no protobuf instances"));
  }
  absl::StatusOr<InstanceData> parsed = options.parse_message(format, bytes);
  if (!parsed.ok()) {
    std::string message =
        MessageOf(parsed.status());  // Protobuf quotes the place on a second line.
    if (const size_t end = message.find('\n'); end != std::string::npos) {
      message = Cat(message.substr(0, end),
                    " Near: ", message.substr(end + 1, message.rfind('\n') - end - 1));
    }
    return BadInput(name, ": ", message);
  }
  InstanceData& data = *parsed;
  CUBICUT_TRY(At(
      name, CheckSize(options, data.node_count, data.edge_costs.size(), data.triple_costs.size())));
  return InstanceFile{.data = std::move(data), .format = format};
}

absl::StatusOr<InstanceFile> ReadText(Source& source, Format format, const ReadOptions& options) {
  if (format == Format::kCcc) return ReadCcc(source, options);
  if (format == Format::kMulticut) return ReadMulticut(source, options);
  if (format == Format::kCplib) return ReadCplib(source, options);
  if (format == Format::kPace) return ReadPace(source, options);
  return ReadEdgeList(source, options, format == Format::kUnweighted);
}

// Self-loops aside, which nearest-neighbour lists often have.
bool OnlyAttracts(const InstanceData& data) {
  const auto repels = [](double cost) { return cost > 0; };
  bool attracts = !data.triple_costs.empty();
  for (size_t e = 0; e < data.edge_costs.size(); ++e) {
    if (data.edge_nodes[2 * e] == data.edge_nodes[2 * e + 1]) continue;
    if (repels(data.edge_costs[e])) return false;
    attracts |= data.edge_costs[e] < 0;
  }
  return attracts && std::none_of(data.triple_costs.begin(), data.triple_costs.end(), repels);
}

}  // namespace

absl::StatusOr<InstanceFile> ParseInstanceFile(const std::string& name, std::string bytes,
                                               const ReadOptions& options) {
  if (options.format ? options.format == Format::kProto : IsBinaryMessage(bytes)) {
    return ReadMessage(name, bytes, Format::kProto, options);
  }
  CUBICUT_ASSIGN(Source source, Decode(name, std::move(bytes)));
  if (source.text.find_first_not_of(" \t\r\n") == std::string::npos) {
    return BadInput(name, ": the file is empty");
  }
  const Format format = options.format ? *options.format : DetectFormat(source);
  if (format == Format::kJson) return ReadMessage(name, source.text, format, options);

  CUBICUT_ASSIGN(InstanceFile file, ReadText(source, format, options));
  file.format = format;
  CUBICUT_TRY(At(name, CheckSize(options, file.data.node_count, file.data.edge_costs.size(),
                                 file.data.triple_costs.size())));
  const bool is_list = format == Format::kEdges || format == Format::kUnweighted;
  if (!is_list && (options.weights || !options.columns.empty())) {
    source.warnings.push_back(Cat(name,
                                  ": --weights and --columns are for edge lists, and do not "
                                  "change this file, whose format is ",
                                  NameOf(format)));
  }
  if (!Trim(source.text.substr(source.text.rfind('\n') + 1)).empty()) {
    source.Warn(1 + std::count(source.text.begin(), source.text.end(), '\n'),
                "the last line has no line end; make sure that the file was not cut off");
  }
  if ((format == Format::kEdges || format == Format::kMulticut) && OnlyAttracts(file.data)) {
    source.warnings.push_back(
        Cat(name,
            ": every value attracts and pairs that are not listed cost nothing, so each "
            "connected part ends as one cluster",
            is_list ? "; with --format unweighted the missing pairs repel (cluster editing)" : ""));
  }
  file.warnings = std::move(source.warnings);
  return file;
}

absl::StatusOr<InstanceFile> ReadInstanceFile(const std::string& path, const ReadOptions& options) {
  CUBICUT_ASSIGN(std::string bytes, ReadFile(path, options.max_bytes));
  return ParseInstanceFile(DisplayName(path), std::move(bytes), options);
}

}  // namespace cubicut::cli
