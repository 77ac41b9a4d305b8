#pragma once
#include <cstdlib>
namespace dtp {
inline int tune(const char *name, int usual) {
  const char *text = std::getenv(name);
  return text ? std::atoi(text) : usual;
}
} // namespace dtp
