// SelectVariable without a scan of all variables: the fewest values, then the fewest values that
// are not preferred, then the first. MRV prefers every value; the paper's new ordering prefers
// those with a negative coefficient.
//
// Invariant: each variable is in the one bucket that its two counts select. Bucket 0 holds the
// assigned variables, and the last one all whose domains are too large for a bucket of their own.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "meta/bit_set.hpp"

namespace dtp::meta {

class Ordering {
public:
  explicit Ordering(std::size_t variables)
      : counts_(variables), buckets_(kLastBucket + 1, BitSet(variables)) {
    for (std::size_t variable = 0; variable < variables; ++variable)
      buckets_[0].flip(variable);
  }

  int size(int variable) const { return counts_[variable].values; }

  // A variable gains (`step` is 1) or loses (-1) a value.
  void count(int variable, bool preferred, int step) {
    Counts &counts = counts_[variable];
    buckets_[counts.bucket].flip(variable);
    --population_[counts.bucket];
    const int values = counts.values += step;
    counts.unpreferred += preferred ? 0 : step;
    counts.bucket =
        values > kLargest ? kLastBucket : values * (values + 1) / 2 + counts.unpreferred;
    buckets_[counts.bucket].flip(variable);
    ++population_[counts.bucket];
  }

  // Some variable must be unassigned.
  int select_variable() const {
    int bucket = 1;
    while (!population_[bucket])
      ++bucket;
    int best = buckets_[bucket].first();
    if (bucket == kLastBucket)
      buckets_[bucket].all_of([&](int variable) {
        const Counts &a = counts_[variable], &b = counts_[best];
        if (std::tie(a.values, a.unpreferred) < std::tie(b.values, b.unpreferred))
          best = variable;
        return true;
      });
    return best;
  }

private:
  static constexpr int kLargest = 4;
  static constexpr int kLastBucket = (kLargest + 1) * (kLargest + 2) / 2;

  struct Counts {
    int values = 0;
    int unpreferred = 0;
    int bucket = 0;
  };

  std::vector<Counts> counts_;
  std::vector<BitSet> buckets_;
  int population_[kLastBucket + 1] = {}; // Meaningless for bucket 0.
};

} // namespace dtp::meta
