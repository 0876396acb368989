#pragma once

#include <sys/types.h>

#include "support/support.h"

namespace reconstruct::test {

struct Outcome {
  int status = 0;  ///< The exit status, or 128 plus the signal that ended the program.
  std::string out;
  std::string err;
};

/// The built program, running.
class Program {
 public:
  /// `max_file_bytes` makes larger writes fail, as on a full disk.
  explicit Program(const Words& arguments, size_t max_file_bytes = 0);

  void send(int signal) const;
  Outcome wait() const;

  /// Returns once the program has logged `text`, or has ended.
  void wait_for_log(std::string_view text) const;

 private:
  TempFolder streams_;
  pid_t pid_;
};

inline Outcome run_program(const Words& arguments) { return Program(arguments).wait(); }

/// The names of the stages that ran, by the summary in an output folder, joined by spaces.
std::string stages_that_ran(const fs::path& output);

}  // namespace reconstruct::test
