#include "fuzz/parsers.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

/// The corpus holds a seed for each format, and every input that once caused a fault.
TEST(FuzzCorpus, SeedsAreAcceptedAndNothingFaults) {
  const TempFolder folder;
  int seeds = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(RECONSTRUCT_SOURCE "/tests/fuzz/corpus")) {
    const std::string bytes = read_file(entry.path());
    count_accepting_parsers(folder.path(), bytes, "");
    const std::string name = entry.path().filename();
    if (!name.starts_with("seed-")) continue;
    const std::string family = name.substr(5, name.find('-', 5) - 5);
    EXPECT_GT(count_accepting_parsers(folder.path(), bytes, family), 0) << name;
    ++seeds;
  }
  EXPECT_GE(seeds, 10);
}

}  // namespace
}  // namespace reconstruct::test
