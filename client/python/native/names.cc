// Numbers names of nodes and labels, which are equal as the keys of a dict are. A loop in Python
// would take longer over a million of them than the engine does over their instance.

#include <algorithm>
#include <vector>

#include "client/model/numbering.h"
#include "client/python/native/values.h"

namespace cubicut::python {
namespace {

// Whether it is an int, a str that is not empty, or a tuple of those. Such a name needs no check.
bool IsPlain(PyObject* name) {
  const auto is_plain_part = [](PyObject* part) {
    return PyLong_CheckExact(part) || (PyUnicode_CheckExact(part) && PyUnicode_GetLength(part) > 0);
  };
  if (!PyTuple_CheckExact(name)) return is_plain_part(name);
  return std::ranges::all_of(std::span(PySequence_Fast_ITEMS(name), PyTuple_GET_SIZE(name)),
                             is_plain_part);
}

// A list has no hash, and pandas' NA does not tell whether it equals anything. Python refuses such
// names afterwards, when it can say where they stand.
void ForgiveTypeError() {
  if (PyErr_ExceptionMatches(PyExc_TypeError) == 0) throw py::error_already_set();
  PyErr_Clear();
}

// One part of many names: a list that nothing else refers to, or an array of int64.
class Column {
 public:
  explicit Column(const py::object& given) {
    if (py::isinstance<py::list>(given)) {
      objects_ = {PySequence_Fast_ITEMS(given.ptr()), py::len(given)};
    } else {
      integers_ = IntegersIn(given);
    }
  }

  size_t size() const { return objects_.size() + integers_.size(); }
  bool IsPlainAt(size_t row) const { return objects_.empty() || IsPlain(objects_[row]); }
  py::object At(size_t row) const {
    if (objects_.empty()) return py::int_(integers_[row]);
    return py::reinterpret_borrow<py::object>(objects_[row]);
  }
  uint64_t HashAt(size_t row) const {
    if (objects_.empty()) return integers_[row];
    const Py_hash_t hash = PyObject_Hash(objects_[row]);
    if (hash != -1) return hash;
    ForgiveTypeError();
    return row;
  }
  // Both columns must be lists, or both arrays.
  bool Equals(size_t row, const Column& other, size_t other_row) const {
    if (objects_.empty()) return integers_[row] == other.integers_[other_row];
    const int equal = PyObject_RichCompareBool(objects_[row], other.objects_[other_row], Py_EQ);
    if (equal < 0) ForgiveTypeError();
    return equal > 0;
  }

 private:
  std::span<PyObject*> objects_;
  std::span<const int64_t> integers_;
};

// The names of a table, counted row by row. Each side of a row has one, with a part in each of that
// side's columns.
class NameCells {
 public:
  explicit NameCells(const std::vector<std::vector<py::object>>& sides)
      : sides_(sides.size()), parts_(sides.at(0).size()) {
    for (const std::vector<py::object>& side : sides) {
      for (size_t part = 0; part < parts_; ++part) {
        const bool is_alike =
            py::isinstance<py::list>(side.at(part)) == py::isinstance<py::list>(sides[0][part]);
        if (columns_.emplace_back(side[part]).size() != columns_[0].size() || !is_alike) {
          throw py::value_error("the columns of names differ in length or in kind");
        }
      }
    }
    if (sides_ * columns_.at(0).size() >= kNone) throw py::value_error("there are too many names");
  }

  uint32_t size() const { return sides_ * columns_[0].size(); }
  bool IsPlainAt(uint32_t at) const {
    return std::ranges::all_of(Parts(at),
                               [&](const Column& part) { return part.IsPlainAt(at / sides_); });
  }
  uint32_t HashAt(uint32_t at) const {
    size_t hash = 0;
    for (const Column& part : Parts(at)) hash = absl::HashOf(hash, part.HashAt(at / sides_));
    return hash;
  }
  bool Equal(uint32_t one, uint32_t other) const {
    for (size_t k = 0; k < parts_; ++k) {
      if (!Parts(one)[k].Equals(one / sides_, Parts(other)[k], other / sides_)) return false;
    }
    return true;
  }
  // A name of several parts is a tuple.
  py::object At(uint32_t at) const {
    if (parts_ == 1) return Parts(at)[0].At(at / sides_);
    py::tuple name(parts_);
    for (size_t k = 0; k < parts_; ++k) {
      PyTuple_SET_ITEM(name.ptr(), k, Parts(at)[k].At(at / sides_).release().ptr());
    }
    return name;
  }

 private:
  std::span<const Column> Parts(uint32_t at) const {
    return std::span(columns_).subspan(at % sides_ * parts_, parts_);
  }

  const uint32_t sides_;
  const size_t parts_;
  std::vector<Column> columns_;
};

// The number of each name, the distinct names in the order in which they appear, and whether all
// are plain.
py::tuple Number(const std::vector<std::vector<py::object>>& sides) {
  constexpr uint32_t kLookAhead = 16;
  const NameCells cells(sides);
  std::vector<uint32_t> numbers(cells.size());  // Each is a hash until its name has been looked up.
  bool are_plain = true;
  for (uint32_t at = 0; at < numbers.size(); ++at) {
    numbers[at] = cells.HashAt(at);
    are_plain = are_plain && cells.IsPlainAt(at);
  }
  cli::Numbering numbering;
  std::vector<uint32_t> firsts;
  for (uint32_t at = 0; at < numbers.size(); ++at) {
    if (numbers.size() - at > kLookAhead) numbering.Prefetch(numbers[at + kLookAhead]);
    numbers[at] =
        numbering.Add(numbers[at], [&](uint32_t known) { return cells.Equal(firsts[known], at); });
    if (numbers[at] == firsts.size()) firsts.push_back(at);
  }
  py::list names;
  for (uint32_t first : firsts) names.append(cells.At(first));
  return py::make_tuple(ToPython(numbers), names, are_plain);
}

}  // namespace

void BindNames(py::module_& module) { module.def("number", Number); }

}  // namespace cubicut::python
