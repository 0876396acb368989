#include "support/program.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>

namespace reconstruct::test {

Program::Program(const Words& arguments, size_t max_file_bytes) {
  const std::string program = fs::read_symlink("/proc/self/exe").parent_path() / "reconstruct";
  std::vector<const char*> argv{program.c_str()};
  for (const std::string& argument : arguments) argv.push_back(argument.c_str());
  argv.push_back(nullptr);
  const fs::path out = streams_.write("out", "");
  const fs::path err = streams_.write("err", "");
  pid_ = fork();
  if (pid_ != 0) return;
  dup2(open(out.c_str(), O_WRONLY), STDOUT_FILENO);
  dup2(open(err.c_str(), O_WRONLY), STDERR_FILENO);
  std::signal(SIGINT, SIG_DFL);
  if (max_file_bytes > 0) {
    const rlimit limit{max_file_bytes, max_file_bytes};
    setrlimit(RLIMIT_FSIZE, &limit);
    std::signal(SIGXFSZ, SIG_IGN);
  }
  execv(argv[0], const_cast<char* const*>(argv.data()));
  _exit(127);
}

void Program::send(int signal) const { kill(pid_, signal); }

Outcome Program::wait() const {
  int status = 0;
  waitpid(pid_, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(streams_ / "out"),
          read_file(streams_ / "err")};
}

void Program::wait_for_log(std::string_view text) const {
  siginfo_t ended{};
  while (read_file(streams_ / "err").find(text) == std::string::npos && ended.si_pid == 0) {
    waitid(P_PID, pid_, &ended, WEXITED | WNOHANG | WNOWAIT);
    usleep(1000);
  }
}

std::string stages_that_ran(const fs::path& output) {
  const auto summary = nlohmann::json::parse(read_file(output / "summary.json"));
  std::string names;
  for (const auto& stage : summary.at("stages")) {
    if (stage.at("status") == "ran")
      names += (names.empty() ? "" : " ") + stage.at("name").get<std::string>();
  }
  return names;
}

}  // namespace reconstruct::test
