#pragma once

#include <stdexcept>
#include <string>
#include <vector>

// For tables of rival methods, whose entries have a `name` that is the value of an option.
namespace reconstruct {

template <class Table>
std::vector<std::string> names_in(const Table& table) {
  std::vector<std::string> names;
  for (const auto& entry : table) names.emplace_back(entry.name);
  return names;
}

template <class Table>
const auto& find_named(const Table& table, std::string_view name) {
  for (const auto& entry : table) {
    if (entry.name == name) return entry;
  }
  throw std::invalid_argument("no method is called " + std::string(name));
}

}  // namespace reconstruct
