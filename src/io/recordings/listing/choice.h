#pragma once

#include <algorithm>
#include <set>

#include "core/error.h"
#include "core/setting.h"
#include "io/text.h"

// Choosing depth and colour among several sources.
namespace reconstruct {

/// A source of images, such as a topic, and how well it suits.
struct Candidate {
  std::string name;
  int score = 0;  ///< Below 0, it is taken only when it is asked for.
};

/// The words of a path or a topic, in lower case.
inline std::set<std::string> words_of(const std::string& name) {
  std::string spaced = lower_case(name);
  std::replace_if(
      spaced.begin(), spaced.end(), [](unsigned char letter) { return std::isalnum(letter) == 0; }, ' ');
  const std::vector<std::string_view> words = split_fields(spaced);
  return {words.begin(), words.end()};
}

inline int shared_words(const std::string& a, const std::string& b) {
  const std::set<std::string> of_a = words_of(a);
  const std::set<std::string> of_b = words_of(b);
  return std::count_if(of_a.begin(), of_a.end(),
                       [&](const std::string& word) { return of_b.contains(word); });
}

/// Whether a name has one of some words, whole. A word also ends before a digit, and before a capital that
/// follows a small letter.
inline bool has_word(const std::string& name, std::initializer_list<const char*> wanted) {
  std::string parted;
  for (unsigned char last = 0; const unsigned char letter : name) {
    if (std::isupper(letter) != 0 && std::islower(last) != 0) parted += ' ';
    parted += std::isdigit(last = letter) != 0 ? ' ' : static_cast<char>(letter);
  }
  const std::set<std::string> words = words_of(parted);
  return std::ranges::any_of(wanted, [&](const char* word) { return words.contains(word); });
}

inline bool names_infrared(const std::string& name) {
  return has_word(name, {"ir", "infra", "infrared", "intensity", "amplitude"});
}

/// Whether a topic or a folder holds images without distortion. The last part of its name that says so, or
/// says the opposite, decides.
inline bool names_rectified(const std::string& name) {
  bool is_rectified = false;
  for (const fs::path& part : fs::path(name)) {
    if (has_word(part, {"raw", "unrect", "unrectified", "distorted"})) is_rectified = false;
    if (has_word(part, {"rect", "rectified", "undistorted", "undistort", "undist"})) is_rectified = true;
  }
  return is_rectified;
}

/// The position of the candidate that `option` names, whole or by a part that only it has; else of the one
/// with the best score; else −1. When that is ambiguous, it throws InputError with the list and the option's
/// name.
inline int choose_candidate(const std::vector<Candidate>& candidates, const Setting<std::string>& option,
                            const fs::path& dataset) {
  if (option() == "none") return -1;
  std::vector<int> best;
  int best_score = 0;
  std::string list;
  for (int i = 0; i < std::ssize(candidates); ++i) {
    const auto& [name, suitability] = candidates[i];
    const int score = option().empty()                 ? suitability
                      : name == option()               ? 1
                      : contains_any(name, {option()}) ? 0
                                                       : -1;
    if (score > best_score) best.clear();
    if (score >= best_score) best.push_back(i);
    best_score = std::max(best_score, score);
    list += "\n  " + name;
  }
  if (best.size() > 1)
    reject_file(dataset, "several could be meant; choose one with --set {}=NAME:{}", option.key(), list);
  if (best.empty() && !option().empty())
    reject_file(dataset, "{} is '{}', but there are only:{}", option.key(), option(), list);
  return best.empty() ? -1 : best.front();
}

}  // namespace reconstruct
