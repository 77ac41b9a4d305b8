// Integers of any size, with the little that shortest paths need: sums and comparisons.
//
// The value is in two's complement, least significant limb first, with the last limb's sign
// repeated for ever. No limb at the end only repeats the sign, so equal values have equal limbs.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <vector>

namespace dtp {

class BigInt {
public:
  using Limb = std::uint32_t;

  BigInt() = default;
  explicit BigInt(std::int32_t small) : BigInt(std::vector{static_cast<Limb>(small)}) {}

  explicit BigInt(std::vector<Limb> limbs) : limbs_(std::move(limbs)) {
    while (!limbs_.empty() && limbs_.back() == sign_after(limbs_.size() - 1))
      limbs_.pop_back();
  }

  const std::vector<Limb> &limbs() const { return limbs_; }

  BigInt operator+(const BigInt &other) const { return sum(other, false); }
  BigInt operator-(const BigInt &other) const { return sum(other, true); }
  BigInt operator-() const { return BigInt{} - *this; }
  bool operator==(const BigInt &) const = default;

  std::strong_ordering operator<=>(const BigInt &other) const {
    const std::size_t size = std::max(limbs_.size(), other.limbs_.size());
    if (limb(size) != other.limb(size))
      return other.limb(size) <=> limb(size);
    for (std::size_t index = size; index-- > 0;)
      if (limb(index) != other.limb(index))
        return limb(index) <=> other.limb(index);
    return std::strong_ordering::equal;
  }

private:
  // The limb that would follow the first `count`, were there no more.
  Limb sign_after(std::size_t count) const {
    return count && limbs_[count - 1] >> 31 ? ~Limb{} : 0;
  }

  Limb limb(std::size_t index) const {
    return index < limbs_.size() ? limbs_[index] : sign_after(limbs_.size());
  }

  BigInt sum(const BigInt &other, bool subtract) const {
    std::vector<Limb> limbs(std::max(limbs_.size(), other.limbs_.size()) + 1);
    std::uint64_t carry = subtract;
    for (std::size_t index = 0; index < limbs.size(); ++index, carry >>= 32) {
      carry += std::uint64_t{limb(index)} + (subtract ? ~other.limb(index) : other.limb(index));
      limbs[index] = static_cast<Limb>(carry);
    }
    return BigInt(std::move(limbs));
  }

  std::vector<Limb> limbs_;
};

} // namespace dtp
