#include "client/python/native/values.h"

#include <cxxabi.h>
#include <unistd.h>

#include <algorithm>
#include <exception>

#include "core/graph/bulk.h"

namespace cubicut::python {
namespace {

PyObject* failure_type = nullptr;  // It lives as long as the process.

template <typename Item>
py::buffer_info BufferOf(const py::handle& array) {
  py::buffer_info buffer = py::reinterpret_borrow<py::buffer>(array).request();
  if (buffer.itemsize != sizeof(Item) || PyBuffer_IsContiguous(buffer.view(), 'C') == 0 ||
      reinterpret_cast<uintptr_t>(buffer.ptr) % alignof(Item) != 0) {
    throw py::type_error("expected an aligned, C-contiguous array of int64 or float64");
  }
  return buffer;
}

template <typename Wide, typename Item>
py::bytearray Widened(std::span<const Item> items) {
  auto bytes = py::reinterpret_steal<py::bytearray>(
      PyByteArray_FromStringAndSize(nullptr, items.size() * sizeof(Wide)));
  if (!bytes) throw py::error_already_set();
  AdviseHugePages(PyByteArray_AS_STRING(bytes.ptr()), items.size() * sizeof(Wide));
  std::ranges::copy(items, reinterpret_cast<Wide*>(PyByteArray_AS_STRING(bytes.ptr())));
  return bytes;
}

// Empty for None.
template <typename Item>
std::vector<Item> ItemsFrom(const py::handle& array) {
  if (array.is_none()) return {};
  const py::buffer_info buffer = BufferOf<Item>(array);
  const auto* const items = static_cast<const Item*>(buffer.ptr);
  std::vector<Item> copy;
  Reserve(copy, buffer.size);
  copy.assign(items, items + buffer.size);
  return copy;
}

}  // namespace

void BindErrors(py::module_& module) {
  failure_type = PyErr_NewException("cubicut._native.Failure", nullptr, nullptr);
  module.attr("Failure") = py::handle(failure_type);
}

void Check(const absl::Status& status) {
  if (status.ok()) return;
  const py::tuple arguments = py::make_tuple(absl::StatusCodeToString(status.code()),
                                             ToText(std::string(status.message())));
  PyErr_SetObject(failure_type, arguments.ptr());
  throw py::error_already_set();
}

void CheckWritten(const absl::Status& status) {
  if (status.ok()) return;
  PyErr_SetObject(absl::IsInvalidArgument(status) ? PyExc_ValueError : PyExc_OSError,
                  ToText(std::string(status.message())).ptr());
  throw py::error_already_set();
}

void WithoutGil(const std::function<void()>& work) {
  PyThreadState* const thread = PyEval_SaveThread();
  std::exception_ptr thrown;
  try {
    work();
  } catch (...) {
    thrown = std::current_exception();
  }
  try {
    PyEval_RestoreThread(thread);
  } catch (const abi::__forced_unwind&) {
    // Python ends a daemon thread that returns during its shutdown. Unwinding would free Python's
    // objects without the GIL, so the thread waits for the end of the process instead.
    for (;;) pause();
  }
  if (thrown) std::rethrow_exception(thrown);
}

std::span<const int64_t> IntegersIn(const py::handle& array) {
  const py::buffer_info buffer = BufferOf<int64_t>(array);
  return {static_cast<const int64_t*>(buffer.ptr), static_cast<size_t>(buffer.size)};
}

std::vector<uint32_t> IdsFrom(const py::handle& array) {
  const std::span<const int64_t> wide = IntegersIn(array);
  std::vector<uint32_t> ids;
  Reserve(ids, wide.size());
  ids.resize(wide.size());
  for (size_t k = 0; k < ids.size(); ++k) ids[k] = std::min<uint64_t>(wide[k], UINT32_MAX);
  return ids;
}

std::vector<double> CostsFrom(const py::handle& array) { return ItemsFrom<double>(array); }

NodeGroups GroupsFrom(const py::handle& groups) {
  return {IdsFrom(groups.attr("nodes")), IdsFrom(groups.attr("sizes"))};
}

std::vector<std::string> TextsFrom(const py::handle& items) {
  std::vector<std::string> texts;
  Reserve(texts, py::len(items));
  for (const py::handle item : items) {
    const auto bytes = py::reinterpret_steal<py::bytes>(
        PyUnicode_AsEncodedString(py::str(item).ptr(), nullptr, "replace"));
    if (!bytes) throw py::error_already_set();
    texts.push_back(bytes);
  }
  return texts;
}

py::bytearray ToPython(std::span<const uint32_t> ids) { return Widened<int64_t>(ids); }

py::bytearray ToPython(std::span<const double> costs) { return Widened<double>(costs); }

py::tuple ToPython(const NodeGroups& groups) {
  return py::make_tuple(ToPython(groups.nodes), ToPython(groups.sizes));
}

py::str ToText(std::string_view text) {
  PyObject* const decoded = PyUnicode_DecodeUTF8(text.data(), text.size(), "replace");
  if (decoded == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(decoded);
}

py::list ToTexts(std::span<const std::string> texts) {
  py::list list;
  for (const std::string& text : texts) list.append(ToText(text));
  return list;
}

InstanceData DataFrom(const py::handle& instance) {
  return {.node_count = instance.attr("node_count").cast<uint32_t>(),
          .constant = instance.attr("constant").cast<double>(),
          .edge_nodes = IdsFrom(instance.attr("edges")),
          .edge_costs = CostsFrom(instance.attr("costs")),
          .triple_nodes = IdsFrom(instance.attr("triples")),
          .triple_costs = CostsFrom(instance.attr("triple_costs")),
          .repulsion = instance.attr("repulsion").cast<double>(),
          .node_weights = CostsFrom(instance.attr("node_weights")),
          .in_weights = CostsFrom(instance.attr("in_weights")),
          .max_size = instance.attr("max_size").cast<std::optional<uint64_t>>(),
          .node_sizes = ItemsFrom<uint64_t>(instance.attr("node_sizes")),
          .apart = GroupsFrom(instance.attr("_apart")),
          .lifted_nodes = IdsFrom(instance.attr("lifted")),
          .lifted_costs = CostsFrom(instance.attr("lifted_costs")),
          .cost_error = instance.attr("_cost_error").cast<double>()};
}

py::dict ToPython(const InstanceData& data) {
  py::dict fields;
  fields["node_count"] = data.node_count;
  fields["constant"] = data.constant;
  fields["edges"] = ToPython(data.edge_nodes);
  fields["costs"] = ToPython(data.edge_costs);
  fields["triples"] = ToPython(data.triple_nodes);
  fields["triple_costs"] = ToPython(data.triple_costs);
  fields["repulsion"] = data.repulsion;
  fields["node_weights"] = ToPython(data.node_weights);
  fields["in_weights"] = ToPython(data.in_weights);
  fields["max_size"] = data.max_size;
  fields["node_sizes"] = Widened<int64_t, uint64_t>(data.node_sizes);
  fields["_apart"] = ToPython(data.apart);
  fields["lifted"] = ToPython(data.lifted_nodes);
  fields["lifted_costs"] = ToPython(data.lifted_costs);
  fields["_cost_error"] = data.cost_error;
  return fields;
}

}  // namespace cubicut::python
