#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "client/formats/read.h"
#include "client/handover/folder.h"
#include "client/text/numbers.h"
#include "client/text/table.h"

namespace cubicut::cli {
namespace {

struct Manifest {
  struct Entry {
    std::string fingerprint;
    std::vector<uint32_t> cut;
    std::vector<uint32_t> cut_triples;
  };

  std::string fingerprint;
  uint64_t nodes = 0;
  bool text_names = false;
  std::vector<std::string> name_columns;
  Handover values;  // Without parts, places and names.
  std::vector<Entry> subproblems;
};

std::string FileIn(const std::string& folder, const std::string& file) {
  return std::filesystem::path(folder) / file;
}

std::vector<uint32_t> Flattened(const nlohmann::json& hints, size_t arity) {
  std::vector<uint32_t> nodes;
  for (const nlohmann::json& hint : hints) {
    for (size_t k = 0; k < arity; ++k) nodes.push_back(hint.at(k).get<uint32_t>());
  }
  return nodes;
}

// Throws nlohmann::json::exception where a field is missing or of the wrong type.
absl::StatusOr<Manifest> ParseManifest(const std::string& text) {
  const auto json = nlohmann::json::parse(text);
  if (json.at("format") != "cubicut-result") return BadInput("this is not Cubicut's");
  if (const auto version = json.at("version").get<double>();
      version < 1 || version > kFolderVersion) {
    return BadInput("the folder has format version ", version,
                    ", and this Cubicut reads versions up to ", kFolderVersion);
  }
  Manifest manifest;
  manifest.fingerprint = json.at("fingerprint").get<std::string>();
  manifest.nodes = json.at("nodes").get<uint64_t>();
  manifest.text_names = json.at("node_names") == "text";
  const auto* sense =
      std::find(kSenseNames.begin(), kSenseNames.end(), json.at("sense").get<std::string>());
  if (sense == kSenseNames.end()) return BadInput("the sense is unknown");
  manifest.values.sense = static_cast<Sense>(sense - kSenseNames.begin());
  manifest.name_columns = json.value("name_columns", std::vector<std::string>());
  manifest.values.scale = json.value("scale", 1.0);
  if (manifest.values.scale <= 0) return BadInput("the scale is not positive");
  manifest.values.offset = json.at("offset").get<double>();
  manifest.values.tolerance = json.at("tolerance").get<double>();
  if (json.contains("upper_bound")) manifest.values.upper_bound = json["upper_bound"].get<double>();
  for (const nlohmann::json& entry : json.at("subproblems")) {
    manifest.subproblems.push_back({entry.at("fingerprint").get<std::string>(),
                                    Flattened(entry.at("cut"), 2),
                                    Flattened(entry.at("cut_triples"), 3)});
  }
  return manifest;
}

absl::StatusOr<Manifest> ReadManifest(const std::string& folder) {
  const std::string path = FileIn(folder, kManifestFile);
  if (std::error_code error; !std::filesystem::exists(path, error)) {
    return BadInput(folder, ": this is no result folder: it has no ", kManifestFile);
  }
  CUBICUT_ASSIGN(const Source source, ReadSource(path));
  try {
    CUBICUT_ASSIGN_AT(path, Manifest manifest, ParseManifest(source.text));
    return manifest;
  } catch (const nlohmann::json::exception& error) {
    return BadInput(path, ": the file is damaged: ", Printable(error.what()));
  }
}

absl::StatusOr<Instance> ReadUnchanged(const std::string& path, const std::string& fingerprint) {
  CUBICUT_ASSIGN(InstanceFile file, ReadInstanceFile(path, {.format = Format::kCcc}));
  if (Fingerprint(file.data) != fingerprint) {
    return BadInput(path, ": the file has changed since the folder was written");
  }
  return Instance::Create(std::move(file.data));
}

absl::Status ReadPlaces(const std::string& folder, const Manifest& manifest, Handover& handover) {
  CUBICUT_ASSIGN(const Source source, ReadSource(FileIn(folder, kNodesFile)));
  std::vector<std::string> texts;
  std::vector<uint64_t> ids;
  TableReader table(source, ',');
  table.Next();  // The header.
  while (table.Next()) {
    const auto number = [&](size_t k) {
      return (table.width() == 3 ? ParseWhole(table.fields()[k]) : std::nullopt)
          .value_or(UINT64_MAX);
    };
    const uint64_t subproblem = number(1);
    const uint64_t index = number(2);
    const bool in_range =
        subproblem <= handover.parts.size() &&
        index < (subproblem == 0 ? manifest.nodes
                                 : handover.parts[subproblem - 1].instance.node_count());
    if (!in_range || (!manifest.text_names && !ids.empty() && number(0) <= ids.back())) {
      return source.Error(table.line(), "the row does not fit ", kManifestFile);
    }
    handover.places.push_back(
        {static_cast<uint32_t>(subproblem - 1), static_cast<uint32_t>(index)});
    if (manifest.text_names) {
      texts.emplace_back(WithoutFormulaGuard(table.fields()[0]));
    } else {
      ids.push_back(number(0));
    }
  }
  CUBICUT_TRY(table.status());
  if (handover.places.size() != manifest.nodes) {
    return source.Error(table.line(), "the file has ", Counted(handover.places.size(), "node"),
                        ", but ", kManifestFile, " says ", manifest.nodes);
  }
  handover.names = manifest.text_names
                       ? NodeNames::FromTexts(std::move(texts), manifest.name_columns)
                       : NodeNames::FromIds(std::move(ids));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Handover> ReadFolder(const std::string& path) {
  CUBICUT_ASSIGN(Manifest manifest, ReadManifest(path));
  Handover handover = manifest.values;
  for (Manifest::Entry& entry : manifest.subproblems) {
    const uint32_t number = handover.parts.size() + 1;
    CUBICUT_ASSIGN(Instance instance,
                   ReadUnchanged(FileIn(path, SubproblemStem(number) + ".ccc"), entry.fingerprint));
    handover.parts.push_back({number, std::move(instance), std::move(entry.fingerprint),
                              std::move(entry.cut), std::move(entry.cut_triples)});
  }
  CUBICUT_TRY(ReadPlaces(path, manifest, handover));
  return handover;
}

absl::StatusOr<Instance> ReadOriginal(const std::string& path) {
  CUBICUT_ASSIGN(const Manifest manifest, ReadManifest(path));
  CUBICUT_ASSIGN(Instance original,
                 ReadUnchanged(FileIn(path, kOriginalFile), manifest.fingerprint));
  if (original.node_count() != manifest.nodes) {
    return BadInput(FileIn(path, kOriginalFile), ": the nodes do not fit ", kManifestFile);
  }
  return original;
}

absl::StatusOr<std::string> ReadSourceFingerprint(const std::string& path) {
  CUBICUT_ASSIGN(Manifest manifest, ReadManifest(path));
  return std::move(manifest.fingerprint);
}

}  // namespace cubicut::cli
