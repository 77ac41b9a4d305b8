// A set of small integers that is read in rising order, a word at a time.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace dtp::meta {

class BitSet {
public:
  explicit BitSet(std::size_t size) : words_(size / 64 + 1) {}

  bool contains(unsigned member) const { return words_[member / 64] >> member % 64 & 1; }
  void flip(unsigned member) { words_[member / 64] ^= std::uint64_t{1} << member % 64; }

  // The set must not be empty.
  int first() const {
    int word = 0;
    while (!words_[word])
      ++word;
    return word * 64 + std::countr_zero(words_[word]);
  }

  // Stops at the first member that fails the test. The test may remove the member it is given.
  template <class Test> bool all_of(Test test) const {
    const int words = static_cast<int>(words_.size());
    for (int word = 0; word < words; ++word)
      for (std::uint64_t bits = words_[word]; bits; bits &= bits - 1)
        if (!test(word * 64 + std::countr_zero(bits)))
          return false;
    return true;
  }

private:
  std::vector<std::uint64_t> words_;
};

} // namespace dtp::meta
