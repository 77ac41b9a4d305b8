// The names that a scanner has met. Python says what a new one means, and gives it its number.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "common/prefetch.hpp"

namespace dtp::scanning {

// Gives a point's or a flag's number, which is positive, or 0 if the name is not one.
using Numbering = std::function<int(std::string_view)>;

// A name's slot is the first one from its hash that is empty or its own, and at most half are
// taken. Short names lie in their slots, so most look-ups cost one cache miss.
template <class Meaning> class Names {
public:
  // The reference holds until the next call.
  Meaning &operator[](std::string_view name) {
    if (2 * size_ >= slots_.size())
      grow();
    Slot &slot = find(name);
    if (slot.name.empty()) {
      slot.name = name;
      ++size_;
    }
    return slot.meaning;
  }

  // Starts to fetch a name's slot, so that the misses of a line's names overlap.
  void expect(std::string_view name) const {
    prefetch(&slots_[std::hash<std::string_view>()(name) & (slots_.size() - 1)]);
  }

private:
  struct Slot {
    std::string name;
    Meaning meaning{};
  };

  Slot &find(std::string_view name) {
    for (std::size_t index = std::hash<std::string_view>()(name);; ++index) {
      Slot &slot = slots_[index & (slots_.size() - 1)];
      if (slot.name == name || slot.name.empty())
        return slot;
    }
  }

  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    for (Slot &slot : old)
      if (!slot.name.empty())
        find(slot.name) = std::move(slot);
  }

  std::size_t size_ = 0;
  std::vector<Slot> slots_ = std::vector<Slot>(16);
};

} // namespace dtp::scanning
