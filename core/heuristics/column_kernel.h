// What a move does to a table of gains, with the best instruction set that the processor has.

#ifndef CUBICUT_CORE_HEURISTICS_COLUMN_KERNEL_H_
#define CUBICUT_CORE_HEURISTICS_COLUMN_KERNEL_H_

#include <cstddef>
#include <cstdint>

namespace cubicut {

inline constexpr size_t kColumnPadding = 16;

// Adds the row to `gaining` and takes it from `losing`. Either may be null. `count` is a multiple
// of kColumnPadding.
void MoveRow(const int32_t* row, int32_t* gaining, int32_t* losing, size_t count);

}  // namespace cubicut

#endif  // CUBICUT_CORE_HEURISTICS_COLUMN_KERNEL_H_
