// SMT-LIB's tokens, as far as they are printable ASCII and no strings.
#pragma once

#include "scanning/gates.hpp"

namespace dtp::scanning {

struct SmtlibTokens {
  std::string_view text;
  std::size_t at;
  int line;

  // The first character of the next token, or 0 at the end.
  char peek() {
    for (bool in_comment = false; at < text.size(); ++at) {
      const char c = text[at];
      if (c == '\n') {
        ++line;
        in_comment = false;
      } else if (c == '\r' ? !text.substr(at).starts_with("\r\n")
                           : !(in_comment |= c == ';') && c != ' ' && c != '\t') {
        return c;
      }
    }
    return 0;
  }

  bool accept(char parenthesis) { return peek() == parenthesis && ++at; }

  void expect(char parenthesis) {
    if (!accept(parenthesis))
      throw Declined();
  }

  // A quoted symbol keeps its bars. What follows a token is checked as the next one is read.
  std::string_view atom() {
    const bool is_quoted = peek() == '|';
    const std::size_t first = at;
    at += is_quoted;
    while (at < text.size() && (is_quoted ? is_quotable(text[at]) : is_plain(text[at])))
      ++at;
    if (at == first + is_quoted || at == text.size() || (is_quoted && text[at++] != '|'))
      throw Declined();
    return text.substr(first, at - first);
  }

  static std::string_view symbol_name(std::string_view token) {
    if (is_digit(token[0]))
      throw Declined();
    return token[0] == '|' ? token.substr(1, token.size() - 2) : token;
  }

private:
  static bool is_quotable(char c) { return ' ' <= c && c <= '~' && c != '|'; }
  static bool is_plain(char c) {
    return is_quotable(c) && c != ' ' && c != '(' && c != ')' && c != '"' && c != ';';
  }
};

} // namespace dtp::scanning
