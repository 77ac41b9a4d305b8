// Tells a search when to stop. Searches report their work here, and the clock is read only once
// enough has gathered, so the test is cheap enough for inner loops.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <utility>

namespace dtp {

// Raises a signal to stop as it goes out of scope.
struct Ending {
  std::atomic<bool> &over;
  ~Ending() { over = true; }
};

class Watchdog {
public:
  // `cancelled` is asked about every 20 ms. `seconds` may be infinite.
  Watchdog(double seconds, std::function<bool()> cancelled)
      : seconds_(seconds), cancelled_(std::move(cancelled)) {}

  // One that only `also_stop_on` can make expire.
  static Watchdog patient() {
    return {std::numeric_limits<double>::infinity(), [] { return false; }};
  }

  void also_stop_on(const std::atomic<bool> &signal) { signal_ = &signal; }

  // `work` is a rough count of memory accesses since the last call. It stays true.
  bool expired(std::int64_t work) {
    spent_ += work;
    return (spent_ >= next_look_ && look()) || spent_ >= pause_at_;
  }

  // Makes it expire for a while after so much more work, which no clock has a say in.
  void pause_after(std::int64_t work) { pause_at_ = spent_ + work; }
  std::int64_t spent() const { return spent_; }
  bool stopped() const { return stopped_; }

private:
  static constexpr std::int64_t kWorkBetweenLooks = 20'000;
  static constexpr double kSecondsBetweenQuestions = 0.02;

  bool look() {
    const double now =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
    stopped_ = stopped_ || now >= seconds_ || (signal_ && *signal_);
    if (!stopped_ && now >= next_question_) {
      next_question_ = now + kSecondsBetweenQuestions;
      stopped_ = cancelled_();
    }
    next_look_ = spent_ + (stopped_ ? 0 : kWorkBetweenLooks);
    return stopped_;
  }

  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  double seconds_;
  double next_question_ = kSecondsBetweenQuestions;
  std::function<bool()> cancelled_;
  const std::atomic<bool> *signal_ = nullptr;
  std::int64_t spent_ = 0, next_look_ = kWorkBetweenLooks;
  std::int64_t pause_at_ = std::numeric_limits<std::int64_t>::max();
  bool stopped_ = false;
};

} // namespace dtp
