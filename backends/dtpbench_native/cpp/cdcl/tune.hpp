#pragma once
#include <cstdlib>
inline float tune_value(const char *n, double d) { const char *v = getenv(n); return v ? atof(v) : d; }
#define TUNE(n, d) ([] { static const float v = tune_value(#n, d); return v; }())
