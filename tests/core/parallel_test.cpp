#include <atomic>
#include <thread>

#include "core/parallel.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

TEST(Parallel, AFailureDoesNotCutTheOtherTasksInnerLoopsShort) {
  const auto limit = limit_process_threads(2);
  std::atomic<bool> other_has_started = false;
  std::atomic<bool> failing = false;
  std::atomic<int> visits = 0;
  const auto task = [&](size_t index) {
    if (index == 0) {
      while (!other_has_started) std::this_thread::yield();
      failing = true;
      throw std::domain_error("the disk is full");
    }
    other_has_started = true;
    while (!failing) std::this_thread::yield();
    std::this_thread::sleep_for(std::chrono::milliseconds(50));  // Lets the exception arrive.
    parallel_for(1000, [&](size_t) { ++visits; });
  };
  EXPECT_THROW(with_threads(2, [&] { parallel_for(2, task); }), std::domain_error);
  EXPECT_EQ(visits, 1000);
}

TEST(Parallel, TheErrorOfTheLowestIndexIsPassedOn) {
  const auto task = [](size_t index) {
    if (index == 3) std::this_thread::sleep_for(std::chrono::milliseconds(20));
    if (index >= 3) throw InputError("index " + std::to_string(index) + '.');
  };
  EXPECT_TRUE(rejects([&] { parallel_for(100, task); }, "index 3."));
}

}  // namespace
}  // namespace reconstruct::test
