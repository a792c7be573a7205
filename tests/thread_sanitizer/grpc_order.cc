// Tells ThreadSanitizer how gRPC passes work between threads, which it cannot see in a library that
// is not instrumented. The "thread" preset links this into every program that uses gRPC. Each
// function stands in front of gRPC's own, and states only an order that gRPC guarantees.
#include <dlfcn.h>
#include <grpc/grpc.h>
#include <sanitizer/tsan_interface.h>

namespace {

template <auto kFunction>
auto Real(const char* name) {
  static const auto real = reinterpret_cast<decltype(kFunction)>(dlsym(RTLD_NEXT, name));
  return real;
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
