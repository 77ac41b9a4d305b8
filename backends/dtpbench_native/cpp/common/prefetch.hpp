// Starts to fetch memory that will soon be read, so that cache misses overlap.
#pragma once

namespace dtp {

inline void prefetch([[maybe_unused]] const void *address) {
#ifdef __GNUC__
  __builtin_prefetch(address);
  // GCC drops the call of a function that has no other effect.
  asm volatile("");
#endif
}

} // namespace dtp
