// The module dtpbench_native._cdcl_core; _cdcl_core.pyi has its types.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "binding/big_int_caster.hpp"
#include "binding/from_python.hpp"
#include "binding/without_gil.hpp"
#include "engine/engine.hpp"

namespace nb = nanobind;

namespace dtp {
namespace {

template <class Number> void add(Engine<Number> &engine, nb::handle form) {
  const Lowered<Number> lowered = lowered_from_python<Number>(form);
  nb::gil_scoped_release released;
  engine.add(lowered);
}

template <class Number>
std::optional<bool> solve(Engine<Number> &engine, nb::iterable assumptions, double seconds) {
  const auto flags = static_cast<int>(engine.formula().flag_variables.size());
  std::vector<LoweredLiteral<Number>> literals;
  for (nb::handle triple : assumptions)
    literals.push_back(literal_from_python<Number>(triple, engine.formula().points(), flags));
  const Verdict verdict =
      without_gil(seconds, [&](Watchdog &watchdog) { return engine.solve(literals, watchdog); });
  return verdict == Verdict::kUnknown ? std::nullopt : std::optional(verdict == Verdict::kSat);
}

template <class Number> std::vector<bool> flags(const Engine<Number> &engine) {
  std::vector<bool> values;
  for (const Var var : engine.formula().flag_variables)
    values.push_back(engine.solution().values.at(var));
  return values;
}

template <class Number> nb::dict counters(const Engine<Number> &engine) {
  const Counters total = engine.counters();
  nb::dict named;
  named["checks"] = total.checks;
  named["nodes"] = total.nodes;
  named["conflicts"] = total.conflicts;
  named["restarts"] = total.restarts;
  named["deleted_clauses"] = total.deleted;
  named["shared_clauses"] = total.shared;
  return named;
}

template <class Number> void bind_engine(nb::module_ &module, const char *name) {
  using Bound = Engine<Number>;
  nb::class_<Bound>(module, name)
      .def("__init__",
           [](Bound *place, Method method, VectorPath path, int threads, std::uint64_t seed) {
             if (threads < 1 || path > widest_vector_path())
               throw std::invalid_argument("no threads, or a vector path the processor lacks");
             new (place) Bound({method, path, threads, seed});
           })
      .def("add", add<Number>)
      .def("solve", solve<Number>)
      .def("times", [](const Bound &engine) { return engine.solution().times; })
      .def("flags", flags<Number>)
      .def("core", &Bound::core)
      .def("method", &Bound::method)
      .def("counters", counters<Number>);
}

} // namespace
} // namespace dtp

NB_MODULE(_cdcl_core, module) {
  using namespace dtp;
  nb::enum_<Method>(module, "Method")
      .value("auto", Method::kAutomatic)
      .value("dense", Method::kDense)
      .value("sparse", Method::kSparse)
      .value("graph", Method::kGraph);
  nb::enum_<VectorPath>(module, "VectorPath")
      .value("portable", VectorPath::kPortable)
      .value("avx2", VectorPath::kAvx2)
      .value("avx512", VectorPath::kAvx512);
  module.def("widest_vector_path", widest_vector_path);
  bind_engine<std::int64_t>(module, "WordEngine");
  bind_engine<BigInt>(module, "WideEngine");
}
