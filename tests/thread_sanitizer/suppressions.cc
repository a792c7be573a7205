// What ThreadSanitizer leaves out. Debian's libraries are not instrumented, so it sees their calls
// of memcpy and free, but not the atomics that order them. A line such as "race:grpc" would also
// hide every race in Fairway's own code that runs on one of gRPC's threads.
extern "C" const char* __tsan_default_suppressions() {
  return "called_from_lib:libabsl_cord.so\n"
         "called_from_lib:libabsl_cord_internal.so\n"
         "called_from_lib:libabsl_graphcycles_internal.so\n"
         "called_from_lib:libabsl_random_internal_pool_urbg.so\n"
         "called_from_lib:libabsl_status.so\n"
         "called_from_lib:libabsl_strings.so\n"
         "called_from_lib:libabsl_time_zone.so\n"
         "called_from_lib:libcrypto.so\n"
         "called_from_lib:libgpr.so\n"
         "called_from_lib:libgrpc++.so\n"
         "called_from_lib:libgrpc.so\n"
         "called_from_lib:libssl.so\n"
         // The last of these references may be dropped, and the first use made, inside a library.
         "race:absl::*::Status::Unref\n"
         "race:grpc::internal::*::CallOnDone\n"
         "race:google::protobuf::internal::AssignDescriptors\n";
}
