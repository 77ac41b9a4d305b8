// A growing list of lists in one allocation.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace dtp {

template <class Item> class Rows {
public:
  std::size_t size() const { return starts_.size() - 1; }

  std::span<const Item> operator[](std::size_t row) const {
    return {items_.data() + starts_[row], items_.data() + starts_[row + 1]};
  }

  void append(std::span<const Item> row) {
    items_.insert(items_.end(), row.begin(), row.end());
    starts_.push_back(items_.size());
  }

private:
  std::vector<Item> items_;
  std::vector<std::size_t> starts_{0};
};

} // namespace dtp
