// Whether a vehicle does as it is told, and how small a command it ignores.
#pragma once

#include "fairway/planner/control/dynamics.h"

namespace fairway {

// The speeds that any believable vehicle would have under the commands so far: between those of a
// weak, slow one and those of a strong, quick one.
class SpeedEnvelope {
 public:
  void Restart(double speed);
  // `command` has acted for `seconds`. `latest` is the last that was sent, which may be early.
  void Advance(double command, double latest, double seconds, const Dynamics& dynamics);
  // Whether `speed`, give or take `slack`, is inside. One that is too fast is the new upper limit.
  bool Holds(double speed, double slack);

 private:
  double least_ = 0;  // with the sign of the command
  double most_ = 0;   // without a sign
};

// Finds the dead band of one motor. While a small command is ignored, the least that is sent grows
// step by step. It counts as learnt only once the vehicle has moved on it, so an emergency stop,
// which ignores the widest too, teaches nothing.
class DeadBand {
 public:
  DeadBand(double stated, double learnt, double widest);

  // `command` has acted for `seconds`.
  void Ask(double command, double seconds);
  // The vehicle has moved by `change`, give or take `noise`, since the last call.
  void See(double change, double noise, double lag);

  // The least command that is worth sending.
  double least() const { return std::max(learnt_, trial_); }
  double learnt() const { return learnt_; }
  // Whether even a command beyond the widest band has had no effect.
  bool is_ignored() const { return is_ignored_; }

 private:
  void Restart() { seconds_ = asked_ = moved_ = farthest_ = 0; }

  double stated_;
  double widest_;
  double learnt_;
  double trial_ = 0;
  bool is_ignored_ = false;
  // Since the command took its present sign, or since the last verdict.
  double seconds_ = 0;
  double pause_ = 0;
  double asked_ = 0;
  double moved_ = 0;
  double farthest_ = 0;  // either way, since it may first have had to stop
};

}  // namespace fairway
