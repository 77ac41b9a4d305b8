#include <nanobind/nanobind.h>
NB_MODULE(_cdcl_core, module) { (void)module; }
