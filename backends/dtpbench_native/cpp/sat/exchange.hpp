// The mailboxes through which parallel searches share short clauses.
//
// All the searches number variables alike, and a learnt clause never depends on an assumption, so
// what one of them learns is true in all.
#pragma once

#include <mutex>
#include <utility>

#include "common/rows.hpp"

namespace dtp {

template <class Literal> class Exchange {
public:
  explicit Exchange(std::size_t members) : mailboxes_(members) {}

  bool has_company() const { return mailboxes_.size() > 1; }

  void offer(std::size_t sender, std::span<const Literal> clause) {
    if (!has_company() || clause.size() > kLongestShared)
      return;
    const std::lock_guard lock(mutex_);
    for (std::size_t member = 0; member < mailboxes_.size(); ++member)
      if (member != sender)
        mailboxes_[member].append(clause);
  }

  Rows<Literal> collect(std::size_t member) {
    const std::lock_guard lock(mutex_);
    return std::exchange(mailboxes_[member], {});
  }

private:
  static constexpr std::size_t kLongestShared = 12;

  std::mutex mutex_;
  std::vector<Rows<Literal>> mailboxes_;
};

} // namespace dtp
