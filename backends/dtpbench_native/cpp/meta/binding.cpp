#include <nanobind/nanobind.h>
NB_MODULE(_meta_core, module) { (void)module; }
