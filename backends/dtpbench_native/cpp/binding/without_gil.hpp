// Runs a search with the GIL released, so that other Python threads go on and Ctrl-C gets through.
#pragma once

#include <nanobind/nanobind.h>

#include "common/watchdog.hpp"

namespace dtp {

// Calls `search(watchdog)`. If a signal handler raised meanwhile, that exception is raised here.
template <class Search> auto without_gil(double seconds, Search search) {
  bool interrupted = false;
  Watchdog watchdog(seconds, [&interrupted] {
    nanobind::gil_scoped_acquire held;
    return interrupted = PyErr_CheckSignals() != 0;
  });
  auto result = [&] {
    nanobind::gil_scoped_release released;
    return search(watchdog);
  }();
  if (interrupted)
    throw nanobind::python_error();
  return result;
}

} // namespace dtp
