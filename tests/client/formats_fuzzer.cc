// A libFuzzer target for every reader. Run it with scripts/fuzz formats_fuzzer.

#include "fuzz_input.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  const absl::Status status = fairway::formats::ReadArbitraryBytes({data, size});
  if (!status.ok() && !absl::IsInvalidArgument(status)) std::abort();
  return 0;
}
