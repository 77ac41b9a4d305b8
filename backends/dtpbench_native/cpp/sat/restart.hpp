// Restarts after 1, 1, 2, 1, 1, 2, 4, ... units of conflicts: the Luby sequence.
#pragma once

#include <cstdint>

namespace dtp {

class Restarts {
public:
  explicit Restarts(std::int64_t unit) : unit_(unit), left_(unit) {}

  void count_conflict() { --left_; }

  bool take_if_due() {
    if (left_ > 0)
      return false;
    if ((run_ & -run_) == units_) {
      ++run_;
      units_ = 1;
    } else {
      units_ *= 2;
    }
    left_ = units_ * unit_;
    return true;
  }

private:
  std::int64_t unit_, left_, run_ = 1, units_ = 1;
};

} // namespace dtp
