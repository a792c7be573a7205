#include "fairway/client/ros2/dds.h"

#include <memory>

#include "absl/strings/str_cat.h"

namespace fairway::ros2 {

template <>
MessageType TypeOf<Clock>() {
  return {&rosgraph_msgs_msg_dds__Clock__desc, "rosgraph_msgs/Clock",
          "692f7a66e93a3c83e71765d033b60349ba68023a8c689a79e48078bcb5c58564"};
}
template <>
MessageType TypeOf<LaserScan>() {
  return {&sensor_msgs_msg_dds__LaserScan__desc, "sensor_msgs/LaserScan",
          "64c191398013af96509d518dac71d5164f9382553fce5c1f8cca5be7924bd828"};
}
template <>
MessageType TypeOf<OccupancyGrid>() {
  return {&nav_msgs_msg_dds__OccupancyGrid__desc, "nav_msgs/OccupancyGrid",
          "8d348150c12913a31ee0ec170fbf25089e4745d17035792a1ba94d6f0bc0cfc7"};
}
template <>
MessageType TypeOf<Odometry>() {
  return {&nav_msgs_msg_dds__Odometry__desc, "nav_msgs/Odometry",
          "3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0"};
}
template <>
MessageType TypeOf<Path>() {
  return {&nav_msgs_msg_dds__Path__desc, "nav_msgs/Path",
          "1957a5bb3cee5da65c4e52e52b65a93df227efce4c20f8458b36e73066ca334b"};
}
template <>
MessageType TypeOf<PoseStamped>() {
  return {&geometry_msgs_msg_dds__PoseStamped__desc, "geometry_msgs/PoseStamped",
          "10f3786d7d40fd2b54367835614bff85d4ad3b5dab62bf8bca0cc232d73b4cd8"};
}
template <>
MessageType TypeOf<TfMessage>() {
  return {&tf2_msgs_msg_dds__TFMessage__desc, "tf2_msgs/TFMessage",
          "e369d0f05a23ae52508854b66f6aa0437f3449d652e8cbf22d5abe85d020f087"};
}
template <>
MessageType TypeOf<Twist>() {
  return {&geometry_msgs_msg_dds__Twist__desc, "geometry_msgs/Twist",
          "9c45bf16fe0983d80e3cfe750d6835843d265a9a6c46bd2e609fcddde6fb8d2a"};
}
template <>
MessageType TypeOf<TwistStamped>() {
  return {&geometry_msgs_msg_dds__TwistStamped__desc, "geometry_msgs/TwistStamped",
          "5f0fcd4f81d5d06ad9b4c4c63e3ea51b82d6ae4d0558f1d475229b1121db6f64"};
}

std::string WhySilent(dds_entity_t reader) {
  if (dds_get_matched_publications(reader, nullptr, 0) > 0)
    return "it has a publisher, but no message has come";
  dds_requested_incompatible_qos_status_t refused{};
  dds_get_requested_incompatible_qos_status(reader, &refused);
  if (refused.total_count == 0) return "nothing publishes it";
  return refused.last_policy_id == DDS_DURABILITY_QOS_POLICY_ID
             ? "its publisher is not transient local"
             : "its publisher's QoS does not match";
}

Participant::Participant(uint32_t domain)
    : entity_(dds_create_participant(domain, nullptr, nullptr)) {
  if (entity_ > 0) return;
  status_ = absl::InternalError(absl::StrCat("cannot join DDS domain ", domain, ": ",
                                             dds_strretcode(entity_), "; see CYCLONEDDS_URI"));
}

Participant::~Participant() { dds_delete(entity_); }

dds_entity_t Participant::Create(const std::string& topic, const MessageType& type,
                                 Delivery delivery, int depth,
                                 decltype(&dds_create_reader) create) {
  if (!status_.ok()) return 0;
  const std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)> qos(dds_create_qos(), dds_delete_qos);
  // A writer never holds up the control loop.
  dds_qset_reliability(
      qos.get(),
      delivery == Delivery::kBestEffort ? DDS_RELIABILITY_BEST_EFFORT : DDS_RELIABILITY_RELIABLE,
      DDS_MSECS(10));
  dds_qset_durability(qos.get(), delivery == Delivery::kLatched ? DDS_DURABILITY_TRANSIENT_LOCAL
                                                                : DDS_DURABILITY_VOLATILE);
  dds_qset_history(qos.get(), DDS_HISTORY_KEEP_LAST, depth);
  const std::string user_data = absl::StrCat("typehash=RIHS01_", type.hash, ";");
  dds_qset_userdata(qos.get(), user_data.data(), user_data.size());

  dds_entity_t made =
      dds_create_topic(entity_, type.descriptor, ("rt" + topic).c_str(), nullptr, nullptr);
  if (made > 0) made = create(entity_, made, qos.get(), nullptr);
  if (made > 0) return made;
  status_ = absl::InvalidArgumentError(
      absl::StrCat("cannot use ", topic, " as ", type.name, ": ", dds_strretcode(made)));
  return 0;
}

}  // namespace fairway::ros2
