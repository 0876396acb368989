// The libFuzzer entry point; scripts/fuzz.sh builds and runs it in a scratch folder.

#include "parsers.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  reconstruct::test::count_accepting_parsers(".", {data, size});
  return 0;
}
