// Restarts after 1, 1, 2, 1, 1, 2, 4, ... units of conflicts: the Luby sequence. Or, by glue,
// whenever the latest learnt clauses span more levels than is usual.
#pragma once

#include <algorithm>
#include <cstdint>

#include "sat/settings.hpp"

namespace dtp {

class Restarts {
public:
  explicit Restarts(const Settings &settings)
      : by_glue_(settings.restarts_by_glue), unit_(settings.restart_unit), left_(unit_) {}

  void count_conflict(std::uint32_t glue) {
    --left_;
    ++conflicts_;
    recent_glue_ += (glue - recent_glue_) / std::min(conflicts_, kRecent);
    usual_glue_ += (glue - usual_glue_) / std::min(conflicts_, kUsual);
  }

  bool take_if_due() {
    if (left_ > 0 || (by_glue_ && recent_glue_ < kMargin * usual_glue_))
      return false;
    if (by_glue_ || (run_ & -run_) == units_) {
      ++run_;
      units_ = 1;
    } else {
      units_ *= 2;
    }
    left_ = units_ * unit_;
    return true;
  }

private:
  static constexpr double kRecent = 32, kUsual = 10'000, kMargin = 1.1;

  bool by_glue_;
  std::int64_t unit_, left_, run_ = 1, units_ = 1;
  double conflicts_ = 0, recent_glue_ = 0, usual_glue_ = 0;
};

} // namespace dtp
