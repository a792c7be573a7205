// Tells ThreadSanitizer how gRPC passes work between threads, which it cannot see in a library that
// is not instrumented. The "thread" preset links this into every program that uses gRPC. Each
// function stands in front of gRPC's own, and states only an order that gRPC guarantees.
#include <dlfcn.h>
#include <grpc/grpc.h>
#include <sanitizer/tsan_interface.h>

#include "absl/synchronization/mutex.h"

namespace {

template <auto kFunction>
auto Real(const char* name) {
  static const auto real = reinterpret_cast<decltype(kFunction)>(dlsym(RTLD_NEXT, name));
  return real;
}

// The library's own version of the method of absl::Mutex that calls this.
[[gnu::noinline]] auto RealOfCaller() {
  Dl_info caller{};
  dladdr(__builtin_return_address(0), &caller);
  return reinterpret_cast<void (*)(absl::Mutex*)>(dlsym(RTLD_NEXT, caller.dli_sname));
}

grpc_event Completed(grpc_event event) {
  if (event.type == GRPC_OP_COMPLETE) __tsan_acquire(event.tag);
  return event;
}

}  // namespace

#define FAIRWAY_REAL(function) Real<function>(#function)

// An operation starts before it completes.

grpc_call_error grpc_call_start_batch(grpc_call* call, const grpc_op* ops, size_t nops, void* tag,
                                      void* reserved) {
  __tsan_release(tag);
  return FAIRWAY_REAL(grpc_call_start_batch)(call, ops, nops, tag, reserved);
}

grpc_event grpc_completion_queue_next(grpc_completion_queue* cq, gpr_timespec deadline,
                                      void* reserved) {
  return Completed(FAIRWAY_REAL(grpc_completion_queue_next)(cq, deadline, reserved));
}

// gRPC's own pools of threads take their jobs under these locks.

void gpr_mu_lock(gpr_mu* mu) {
  FAIRWAY_REAL(gpr_mu_lock)(mu);
  __tsan_acquire(mu);
}

void gpr_mu_unlock(gpr_mu* mu) {
  __tsan_release(mu);
  FAIRWAY_REAL(gpr_mu_unlock)(mu);
}

int gpr_cv_wait(gpr_cv* cv, gpr_mu* mu, gpr_timespec abs_deadline) {
  __tsan_release(mu);
  const int timed_out = FAIRWAY_REAL(gpr_cv_wait)(cv, mu, abs_deadline);
  __tsan_acquire(mu);
  return timed_out;
}

// A reactor that is used before gRPC has bound it keeps its requests under one of these.

void absl::Mutex::Lock() {
  static const auto real = RealOfCaller();
  real(this);
  __tsan_acquire(this);
}

void absl::Mutex::Unlock() {
  static const auto real = RealOfCaller();
  __tsan_release(this);
  real(this);
}
