// Passes raw messages between its standard streams and Fast DDS, on loopback: dds_relay DOMAIN
//
//   in:   read TOPIC TYPE | write TOPIC TYPE reliable|best-effort|latched HEX
//   out:  TOPIC HEX

#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastrtps/utils/IPLocator.h>

#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <iostream>
#include <map>
#include <mutex>

#include "absl/strings/escaping.h"

namespace {

namespace fast = eprosima::fastdds::dds;
namespace rtps = eprosima::fastrtps::rtps;

// A sample is a string of its bytes, from the encapsulation's header on.
class RawType final : public fast::TopicDataType {
 public:
  explicit RawType(const std::string& name) {
    setName(name.c_str());
    m_typeSize = 1024;
    auto_fill_type_information(false);
    auto_fill_type_object(false);
  }
  bool serialize(void* data, rtps::SerializedPayload_t* payload) override {
    payload->length = Bytes(data).copy(reinterpret_cast<char*>(payload->data), payload->max_size);
    payload->encapsulation = CDR_LE;
    return true;
  }
  bool deserialize(rtps::SerializedPayload_t* payload, void* data) override {
    Bytes(data).assign(payload->data, payload->data + payload->length);
    return true;
  }
  std::function<uint32_t()> getSerializedSizeProvider(void* data) override {
    return [data] { return Bytes(data).size(); };
  }
  void* createData() override { return new std::string; }
  void deleteData(void* data) override { delete &Bytes(data); }
  bool getKey(void*, rtps::InstanceHandle_t*, bool) override { return false; }

 private:
  static std::string& Bytes(void* data) { return *static_cast<std::string*>(data); }
};

class Printer final : public fast::DataReaderListener {
  void on_data_available(fast::DataReader* reader) override {
    const std::lock_guard lock(mutex_);
    std::string bytes;
    fast::SampleInfo info;
    while (reader->take_next_sample(&bytes, &info) ==
           eprosima::fastrtps::types::ReturnCode_t::RETCODE_OK) {
      if (!info.valid_data) continue;
      std::cout << reader->get_topicdescription()->get_name() << ' '
                << absl::BytesToHexString(bytes) << '\n'
                << std::flush;
    }
  }

  std::mutex mutex_;
};

// With a unicast address of its own and a peer, it uses no multicast.
fast::DomainParticipantQos OnLoopback() {
  const auto transport = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
  transport->interfaceWhiteList = {"127.0.0.1"};
  rtps::Locator_t loopback;
  rtps::IPLocator::setIPv4(loopback, "127.0.0.1");
  fast::DomainParticipantQos qos;
  qos.transport().use_builtin_transports = false;
  qos.transport().user_transports = {transport};
  qos.wire_protocol().builtin.metatrafficUnicastLocatorList.push_back(loopback);
  qos.wire_protocol().builtin.initialPeersList.push_back(loopback);
  return qos;
}

}  // namespace

int main(int argc, char** argv) {
  auto* factory = fast::DomainParticipantFactory::get_instance();
  fast::DomainParticipant* participant =
      argc == 2 ? factory->create_participant(std::stoi(argv[1]), OnLoopback()) : nullptr;
  if (participant == nullptr) return 1;
  fast::Publisher* publisher = participant->create_publisher(fast::PUBLISHER_QOS_DEFAULT);
  fast::Subscriber* subscriber = participant->create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT);
  Printer printer;
  std::map<std::string, fast::DataWriter*> writers;
  for (std::string verb, name, type, delivery, hex; std::cin >> verb >> name >> type;) {
    const auto topic = [&] {
      if (participant->find_type(type).empty())
        fast::TypeSupport(new RawType(type)).register_type(participant);
      return participant->create_topic(name, type, fast::TOPIC_QOS_DEFAULT);
    };
    if (verb == "read") {
      fast::DataReaderQos qos;
      qos.reliability().kind = fast::RELIABLE_RELIABILITY_QOS;
      qos.endpoint().history_memory_policy = rtps::DYNAMIC_RESERVE_MEMORY_MODE;
      subscriber->create_datareader(topic(), qos, &printer);
      continue;
    }
    std::cin >> delivery >> hex;
    if (!writers.contains(name)) {
      fast::DataWriterQos qos;
      qos.reliability().kind = delivery == "best-effort" ? fast::BEST_EFFORT_RELIABILITY_QOS
                                                         : fast::RELIABLE_RELIABILITY_QOS;
      qos.durability().kind = delivery == "latched" ? fast::TRANSIENT_LOCAL_DURABILITY_QOS
                                                    : fast::VOLATILE_DURABILITY_QOS;
      qos.endpoint().history_memory_policy = rtps::DYNAMIC_RESERVE_MEMORY_MODE;
      qos.history().depth = delivery == "latched" ? 1 : 20;
      writers[name] = publisher->create_datawriter(topic(), qos);
    }
    std::string bytes = absl::HexStringToBytes(hex);
    writers[name]->write(&bytes);
  }
  participant->delete_contained_entities();
  factory->delete_participant(participant);
}
