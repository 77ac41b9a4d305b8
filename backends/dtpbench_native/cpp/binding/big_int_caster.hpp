// Converts between BigInt and Python's int, through bytes.
#pragma once

#include <nanobind/nanobind.h>

#include <string>

#include "common/big_int.hpp"

namespace nanobind::detail {

template <> struct type_caster<dtp::BigInt> {
  NB_TYPE_CASTER(dtp::BigInt, const_name("int"))

  bool from_python(handle source, std::uint32_t, cleanup_list *) noexcept {
    try {
      const auto count = cast<std::size_t>(source.attr("bit_length")()) / 32 + 1;
      const auto data =
          cast<bytes>(source.attr("to_bytes")(4 * count, "little", arg("signed") = true));
      std::vector<dtp::BigInt::Limb> limbs(count);
      for (std::size_t index = 0; index < data.size(); ++index)
        limbs[index / 4] |= dtp::BigInt::Limb{static_cast<std::uint8_t>(data.c_str()[index])}
                            << 8 * (index % 4);
      value = dtp::BigInt(std::move(limbs));
      return true;
    } catch (...) {
      return false;
    }
  }

  static handle from_cpp(const dtp::BigInt &number, rv_policy, cleanup_list *) {
    std::string data;
    for (const dtp::BigInt::Limb limb : number.limbs())
      for (int shift = 0; shift < 32; shift += 8)
        data.push_back(static_cast<char>(limb >> shift));
    return handle(reinterpret_cast<PyObject *>(&PyLong_Type))
        .attr("from_bytes")(bytes(data.data(), data.size()), "little", arg("signed") = true)
        .release();
  }
};

} // namespace nanobind::detail
