#include "client/formats/node_names.h"

#include <algorithm>

#include "client/text/numbers.h"
#include "client/text/table.h"

namespace cubicut::cli {

NodeNames NodeNames::CountingFrom(uint64_t first) {
  NodeNames names;
  names.first_ = first;
  return names;
}

NodeNames NodeNames::FromIds(std::vector<uint64_t> ids) {
  if (!ids.empty() && ids.back() - ids.front() == ids.size() - 1) return CountingFrom(ids.front());
  NodeNames names;
  names.ids_ = std::move(ids);
  return names;
}

NodeNames NodeNames::FromTexts(std::vector<std::string> texts) {
  NodeNames names;
  names.texts_ = std::move(texts);
  return names;
}

std::string NodeNames::Text(uint32_t node) const {
  return are_texts() ? texts_[node] : Cat(Id(node));
}

void NodeNames::WriteCsv(uint32_t node, Output& out) const {
  if (are_texts()) {
    WriteCsvField(texts_[node], out);
  } else {
    out << Id(node);
  }
}

void NodeNames::WriteJson(uint32_t node, Output& out) const {
  if (are_texts()) {
    WriteJsonString(texts_[node], out);
  } else {
    out << Id(node);
  }
}

NodeFinder::NodeFinder(const NodeNames& names, uint32_t node_count)
    : names_(names), node_count_(node_count) {
  by_text_.reserve(names.texts_.size());
  for (uint32_t node = 0; node < names.texts_.size(); ++node) {
    by_text_.emplace(ComposedForm(names.texts_[node]), node);
  }
}

std::optional<uint32_t> NodeFinder::Find(std::string_view name) const {
  if (names_.are_texts()) {
    auto found = by_text_.find(ComposedForm(WithoutFormulaGuard(name)));
    if (found == by_text_.end() && name.find('.') != std::string_view::npos) {
      if (const std::optional<uint64_t> whole = ParseWhole(name))
        found = by_text_.find(Cat(*whole));
    }
    return found == by_text_.end() ? std::nullopt : std::optional(found->second);
  }
  const std::optional<uint64_t> id = ParseWhole(name);
  if (!id) return std::nullopt;
  const std::vector<uint64_t>& ids = names_.ids_;
  const uint64_t node = ids.empty() ? *id - names_.first_
                                    : std::lower_bound(ids.begin(), ids.end(), *id) - ids.begin();
  if (node >= node_count_ || names_.Id(node) != *id) return std::nullopt;
  return node;
}

void WriteJsonString(std::string_view text, Output& out) {
  constexpr std::string_view kHex = "0123456789abcdef";
  out << '"';
  for (char c : text) {
    if (c == '"' || c == '\\') {
      out << '\\' << c;
    } else if (static_cast<uint8_t>(c) < 0x20) {
      out << "\\u00" << kHex[c >> 4] << kHex[c & 15];
    } else {
      out << c;
    }
  }
  out << '"';
}

}  // namespace cubicut::cli
