// Topics of ROS 2, over Cyclone DDS.
#pragma once

#include <dds/dds.h>
#include <ros_messages.h>

#include <string>

#include "absl/status/status.h"

namespace fairway::ros2 {

using Clock = rosgraph_msgs_msg_dds__Clock_;
using Header = std_msgs_msg_dds__Header_;
using LaserScan = sensor_msgs_msg_dds__LaserScan_;
using OccupancyGrid = nav_msgs_msg_dds__OccupancyGrid_;
using Odometry = nav_msgs_msg_dds__Odometry_;
using Path = nav_msgs_msg_dds__Path_;
using Pose = geometry_msgs_msg_dds__Pose_;
using PoseStamped = geometry_msgs_msg_dds__PoseStamped_;
using TfMessage = tf2_msgs_msg_dds__TFMessage_;
using Time = builtin_interfaces_msg_dds__Time_;
using Twist = geometry_msgs_msg_dds__Twist_;
using TwistStamped = geometry_msgs_msg_dds__TwistStamped_;

struct MessageType {
  const dds_topic_descriptor_t* descriptor;
  const char* name;  // as ROS spells it
  const char* hash;  // of its description, by REP 2011; ROS from Iron on warns without it
};

// Defined for the messages that are topics.
template <typename Message>
MessageType TypeOf();

enum class Delivery {
  kBestEffort,  // as a reader, it takes reliable writers too
  kReliable,
  kLatched,  // reliable, with what was written before the reader came
};

// A reader or a writer. It belongs to its participant, and is valid as long as that is.
class Endpoint {
 public:
  Endpoint() = default;
  Endpoint(dds_entity_t entity, std::string topic, const char* type)
      : entity_(entity), topic_(std::move(topic)), type_(type) {}

  const std::string& topic() const { return topic_; }
  const char* type() const { return type_; }

 protected:
  dds_entity_t entity_ = 0;

 private:
  std::string topic_;
  const char* type_ = "";
};

// For people: why a reader has nothing.
std::string WhySilent(dds_entity_t reader);

template <typename Message>
class Reader : public Endpoint {
 public:
  using Endpoint::Endpoint;

  // Calls `use` with each message that has come, oldest first. It is on loan for that call.
  template <typename Use>
  void Take(const Use& use) const {
    dds_sample_info_t info;
    for (void* sample = nullptr; entity_ > 0 && dds_take(entity_, &sample, &info, 1, 1) == 1;
         sample = nullptr) {
      if (info.valid_data) use(*static_cast<const Message*>(sample));
      dds_return_loan(entity_, &sample, 1);
    }
  }

  // "/scan (sensor_msgs/LaserScan): nothing publishes it".
  std::string Awaited() const { return topic() + " (" + type() + "): " + WhySilent(entity_); }
};

template <typename Message>
class Writer : public Endpoint {
 public:
  using Endpoint::Endpoint;

  void Write(const Message& message) const { dds_write(entity_, &message); }
  // Waits up to half a second until its readers have all that was written.
  void Flush() const { dds_wait_for_acks(entity_, DDS_MSECS(500)); }
  bool HasReaders() const { return dds_get_matched_subscriptions(entity_, nullptr, 0) > 0; }
};

// Cyclone's own settings, such as the network to use, come from the variable CYCLONEDDS_URI.
class Participant {
 public:
  explicit Participant(uint32_t domain);
  Participant(const Participant&) = delete;
  Participant& operator=(const Participant&) = delete;
  ~Participant();

  // The first failure to join the domain, or to make a reader or a writer.
  const absl::Status& status() const { return status_; }

  // `topic` starts with a slash. `depth` is how many messages wait to be taken.
  template <typename Message>
  Reader<Message> Subscribe(const std::string& topic, Delivery delivery, int depth) {
    return {Create(topic, TypeOf<Message>(), delivery, depth, dds_create_reader), topic,
            TypeOf<Message>().name};
  }
  template <typename Message>
  Writer<Message> Publish(const std::string& topic) {
    return {Create(topic, TypeOf<Message>(), Delivery::kReliable, 1, dds_create_writer), topic,
            TypeOf<Message>().name};
  }

 private:
  dds_entity_t Create(const std::string& topic, const MessageType& type, Delivery delivery,
                      int depth, decltype(&dds_create_reader) create);

  const dds_entity_t entity_;
  absl::Status status_;
};

}  // namespace fairway::ros2
