// Serial schedule generation: takes activities in the order of a list, and gives each the earliest
// place that the resources have left for it, in the mode that ends it soonest.
#pragma once

#include "improve/moves/activities.hpp"
#include "improve/moves/profile.hpp"

namespace dtp {

class Serial {
public:
  explicit Serial(const Activities &);

  // The most work left comes first.
  std::vector<int> list_by_tails(Time target) const;
  std::vector<int> list_by_starts(const Draft &) const;

  // An activity is taken early if a later one needs it. A mode given in the draft is kept. The
  // value is kNever if a loose lag stays broken.
  void decode(std::span<const int> list, Time target, Draft &);
  // Packs a draft against its end and then against its start, which often closes gaps.
  Draft justified(const Draft &, Time target);

  std::int64_t work = 0;

private:
  template <bool kBackward> void pass(std::span<const int> list, Time target, Draft &);
  template <bool kBackward> void place(int activity, Time target, Draft &);
  Time first_fit(const Mode &, Time start, const std::vector<Period> &barred);
  bool lift_for_loose_lags(const Draft &);

  const Activities &activities_;
  std::vector<Profile> empty_, reserved_, profiles_;
  std::vector<char> placed_;
  std::vector<int> pending_;
  // By activity: the start that loose lags have been found to need.
  std::vector<Time> lifts_;
  Time least_tail_ = 0;
};

} // namespace dtp
