// The libFuzzer entry point; scripts/fuzz.sh builds and runs it in a scratch folder.

#include <cstdlib>

#include "parsers.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  static const char* const kFamily = std::getenv("RECONSTRUCT_FUZZ");
  reconstruct::test::count_accepting_parsers(".", {data, size}, kFamily == nullptr ? "" : kFamily);
  return 0;
}
