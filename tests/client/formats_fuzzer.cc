// A libFuzzer target for every reader. docs/formats.md says how to build and run it.

#include "fuzz_input.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  const absl::Status status = fairway::formats::ReadArbitraryBytes({data, size});
  if (!status.ok() && !absl::IsInvalidArgument(status)) std::abort();
  return 0;
}
