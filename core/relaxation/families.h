// The families of rows, in the order in which they are looked for. docs/bounds.md has the proofs.

#ifndef CUBICUT_CORE_RELAXATION_FAMILIES_H_
#define CUBICUT_CORE_RELAXATION_FAMILIES_H_

#include <array>
#include <cstddef>
#include <string_view>

#include "core/relaxation/relaxation.h"

namespace cubicut {

// Each adds rows that the present values violate, and returns how many.
size_t AddCycles(Relaxation& relaxation, Budget& budget);
size_t AddTwoPartitions(Relaxation& relaxation, Budget& budget);

// A family joins the ascent when those of the strength before it have stalled.
enum class Strength { kBasic, kStrong };

struct RowFamily {
  std::string_view name;
  size_t (*add)(Relaxation&, Budget&);
  Strength strength;
};

inline constexpr auto kRowFamilies = std::to_array<RowFamily>({
    {"cycles", AddCycles, Strength::kBasic},
    {"2-partitions", AddTwoPartitions, Strength::kStrong},
});

// One round of all families up to `strength`.
inline void AddRows(Relaxation& relaxation, Strength strength, Budget& budget) {
  relaxation.TidyRows();
  for (const RowFamily& family : kRowFamilies) {
    if (family.strength > strength) continue;
    const Metered metered(budget, family.name);
    metered.tally().finds += family.add(relaxation, budget);
  }
}

}  // namespace cubicut

#endif  // CUBICUT_CORE_RELAXATION_FAMILIES_H_
