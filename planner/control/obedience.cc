#include "fairway/planner/control/obedience.h"

namespace fairway {
namespace {

// The extremes of a believable vehicle: the shares of a command and of the profile's rates that it
// delivers, and the seconds by which it is slower than the model.
constexpr double kWeakest = 0.5;
constexpr double kStrongest = 1.5;
constexpr double kExtraLag = 0.4;

// A command is ignored if it brings less than this share of its motion.
constexpr double kIgnoredShare = 0.25;
// A verdict takes the lag and this many seconds of commands, with no longer pause than the second.
constexpr double kShortestTrial = 0.3;
constexpr double kLongestPause = 1;
// Motion is real from this many times the noise.
constexpr double kNoiseMultiple = 3;
// Each trial is this many times the last, plus this share of the widest band.
constexpr double kTrialGrowth = 1.4;
constexpr double kTrialStep = 0.1;
// A learnt band shrinks to this share whenever it is enough, so that too wide a one does not last.
constexpr double kShrinkage = 0.97;

}  // namespace

void SpeedEnvelope::Restart(double speed) {
  least_ = 0;
  most_ = kStrongest * std::abs(speed);
}

void SpeedEnvelope::Advance(double command, double latest, double seconds,
                            const Dynamics& dynamics) {
  const VehicleProfile& profile = *dynamics.profile;
  const double lag = dynamics.StoppingLag() + kExtraLag;
  // A speed that is about to fall may fall early, and one in the dead band may not come at all.
  const double asked = command * latest > 0 ? std::min(std::abs(command), std::abs(latest)) : 0;
  const double low = asked < WidestSpeedBand(profile) ? 0 : kWeakest * asked;
  const double from = least_ * command > 0 ? std::min(std::abs(least_), low) : 0;
  least_ = std::copysign(Follow(from, low, lag, kWeakest * profile.max_acceleration, seconds).end,
                         command);
  const double high = kStrongest * std::max(std::abs(command), std::abs(latest));
  most_ = Follow(std::max(most_, high), high, 2 * lag, kWeakest * profile.max_deceleration, seconds)
              .end;
}

bool SpeedEnvelope::Holds(double speed, double slack) {
  if (std::abs(speed) > most_ + slack) {
    most_ = std::abs(speed) - slack;
    return false;
  }
  return least_ == 0 || std::copysign(1.0, least_) * speed + slack >= std::abs(least_);
}

DeadBand::DeadBand(double stated, double learnt, double widest)
    : stated_(stated),
      widest_(widest),
      learnt_(learnt > stated ? std::min(learnt, widest) : stated) {}

void DeadBand::Ask(double command, double seconds) {
  // A controller that expects a small command to work pauses between its tries.
  pause_ = command == 0 ? pause_ + seconds : 0;
  if (command * asked_ < 0 || pause_ > kLongestPause) Restart();
  if (command == 0) {
    is_ignored_ = false;
    return;
  }
  seconds_ += seconds;
  asked_ += command * seconds;
}

void DeadBand::See(double change, double noise, double lag) {
  if (seconds_ == 0) return;
  moved_ += change;
  farthest_ = std::max(farthest_, std::abs(moved_));
  const double level = std::abs(asked_) / seconds_;
  const double expected = level * (seconds_ - lag);
  const bool has_moved =
      farthest_ > kNoiseMultiple * noise && farthest_ >= kIgnoredShare * expected;
  if (has_moved) {
    if (trial_ > 0 && level <= kTrialGrowth * trial_) learnt_ = trial_;
    trial_ = 0;
    is_ignored_ &= farthest_ < kIgnoredShare * level * std::min(seconds_ + lag, kShortestTrial);
  }
  if (seconds_ < lag + kShortestTrial || expected < 2 * kNoiseMultiple * noise) return;
  if (has_moved) {
    is_ignored_ = false;
    if (level <= 1.1 * learnt_) learnt_ = std::max(stated_, kShrinkage * learnt_);
  } else if (level < 0.95 * widest_ && !is_ignored_) {
    trial_ = std::min(kTrialGrowth * level + kTrialStep * widest_, widest_);
  } else {
    trial_ = 0;
    is_ignored_ = true;
  }
  Restart();
}

}  // namespace fairway
