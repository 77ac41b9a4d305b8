// Tells a search when to stop. Searches report their work here, and the clock is read only once
// enough has gathered, so the test is cheap enough for inner loops.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <utility>

namespace dtp {

class Watchdog {
public:
  // `cancelled` is asked about every 20 ms. `seconds` may be infinite.
  Watchdog(double seconds, std::function<bool()> cancelled)
      : seconds_(seconds), cancelled_(std::move(cancelled)) {}

  // `work` is a rough count of memory accesses since the last call. Once true, always true.
  bool expired(std::int64_t work) {
    credit_ -= work;
    return credit_ <= 0 && look();
  }

private:
  static constexpr std::int64_t kWorkBetweenLooks = 20'000;
  static constexpr double kSecondsBetweenQuestions = 0.02;

  bool look() {
    const double now =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
    stopped_ = stopped_ || now >= seconds_;
    if (!stopped_ && now >= next_question_) {
      next_question_ = now + kSecondsBetweenQuestions;
      stopped_ = cancelled_();
    }
    credit_ = stopped_ ? 0 : kWorkBetweenLooks;
    return stopped_;
  }

  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  double seconds_;
  double next_question_ = kSecondsBetweenQuestions;
  std::function<bool()> cancelled_;
  std::int64_t credit_ = kWorkBetweenLooks;
  bool stopped_ = false;
};

} // namespace dtp
