// What a search has spent: the paper's counters, and time. Running out unwinds the whole search.
#pragma once

#include <cstddef>
#include <cstdint>

#include "common/watchdog.hpp"

namespace dtp::meta {

struct Stopped {};

struct Effort {
  Watchdog &watchdog;
  std::int64_t checks = 0;
  std::int64_t nodes = 0;
  std::int64_t screens = 0;

  void spend(std::size_t work) {
    if (watchdog.expired(static_cast<std::int64_t>(work)))
      throw Stopped{};
  }
};

} // namespace dtp::meta
