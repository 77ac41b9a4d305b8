// The module dtpbench_native._scan_core; _scan_core.pyi has its types.
#include <nanobind/nanobind.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/string_view.h>

#include <limits>

#include "scanning/dtp_lines.hpp"
#include "scanning/smtlib_commands.hpp"

namespace nb = nanobind;

namespace dtp::scanning {
namespace {

template <class Item> nb::bytes bytes_of(const std::vector<Item> &items) {
  return nb::bytes(items.data(), items.size() * sizeof(Item));
}

nb::object to_python(Rows &rows) {
  if (!rows.size())
    return nb::none();
  const std::int64_t denominator = rows.reduce();
  return nb::make_tuple(denominator, bytes_of(rows.kinds), bytes_of(rows.limits), bytes_of(rows.xs),
                        bytes_of(rows.ys), bytes_of(rows.first_literal),
                        bytes_of(rows.first_disjunct), bytes_of(rows.lines));
}

template <class Scanner>
nb::tuple scan(Scanner &scanner, std::string_view text, std::size_t offset, int line) {
  // Rows count in ints, and one character makes at most a few literals.
  constexpr int kMost = std::numeric_limits<int>::max() / 4;
  Run run =
      text.size() < kMost && line < kMost ? scanner.scan(text, offset, line) : Run{offset, line};
  nb::list labels;
  if (!std::ranges::all_of(run.labels, &std::string_view::empty))
    for (const std::string_view label : run.labels)
      labels.append(label.empty() ? nb::none() : nb::cast(label));
  return nb::make_tuple(run.offset, run.line, to_python(run.constraints),
                        to_python(run.definitions), labels);
}

} // namespace
} // namespace dtp::scanning

NB_MODULE(_scan_core, module) {
  using namespace dtp::scanning;
  nb::class_<DtpLines>(module, "DtpLines")
      .def(nb::init<Numbering, Numbering, std::function<bool(std::string_view)>>())
      .def("scan", scan<DtpLines>);
  nb::class_<SmtlibCommands>(module, "SmtlibCommands")
      .def(nb::init<Numbering, Numbering, SmtlibCommands::Declare, std::size_t>())
      .def("scan", scan<SmtlibCommands>);
}
