#include "fuzz/parsers.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

/// The corpus holds a seed for each format, and every input that once caused a fault.
TEST(FuzzCorpus, SeedsAreAcceptedAndNothingFaults) {
  const TempFolder folder;
  int seeds = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(RECONSTRUCT_SOURCE "/tests/fuzz/corpus")) {
    const int accepting = count_accepting_parsers(folder.path(), read_file(entry.path()));
    if (!entry.path().filename().string().starts_with("seed")) continue;
    EXPECT_GT(accepting, 0) << entry.path();
    ++seeds;
  }
  EXPECT_GE(seeds, 10);
}

}  // namespace
}  // namespace reconstruct::test
