#pragma once
#include <cstdlib>
inline double tune_value(const char *n, double d) { const char *v = getenv(n); return v ? atof(v) : d; }
#define TUNE(n, d) ([] { static const double v = tune_value(#n, d); return v; }())
