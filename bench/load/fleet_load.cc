#include "fleet_load.h"

#include <sys/epoll.h>
#include <unistd.h>

#include <algorithm>
#include <future>
#include <optional>
#include <queue>
#include <span>
#include <stdexcept>

#include "fairway/tests/end_to_end/cart.h"
#include "fairway/v1/planner_service.grpc.pb.h"
#include "grpcpp/grpcpp.h"
#include "hall.h"
#include "lane.h"
#include "light_stream.h"

namespace fairway::bench {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr double kMissionLength = 100;  // metres

void Require(bool holds, const std::string& complaint) {
  if (!holds) throw std::runtime_error(complaint);
}

void Require(const grpc::Status& status) { Require(status.ok(), status.error_message()); }

struct Vehicle {
  v1::DriveRequest Report(Load load) {
    v1::DriveRequest request = cart.Report();
    if (load == Load::kDetections) {
      DetectPosts(cart, posts_from, request);
    } else if (!stations) {
      ScanLane(cart, random, *request.add_scans());
    }
    return request;
  }

  v1::SetMissionRequest NextMission() {
    v1::SetMissionRequest request;
    request.set_vehicle_id(cart.id);
    if (stations) {
      std::swap((*stations)[0], (*stations)[1]);
      goal = (*stations)[0];
    } else {
      goal.set_x(goal.x() + kMissionLength);
    }
    *request.mutable_mission()->mutable_goal() = goal;
    return request;
  }

  test::Cart cart;
  double posts_from = INFINITY;                     // the x from which there are posts in its lane
  std::optional<std::array<v1::Pose, 2>> stations;  // in a hall; the first is where it is bound
  v1::Pose goal;
  bool has_arrived = false;
  std::minstd_rand random;
  std::optional<LightStream> stream;
  v1::DriveResponse response;
  Clock::time_point sent;
  Clock::time_point due;
  std::atomic<bool> ordering = false;  // a SetMission is under way
};

class EchoStream final : public grpc::ServerBidiReactor<v1::DriveRequest, v1::DriveResponse> {
 public:
  EchoStream() { StartRead(&request_); }

 private:
  void OnReadDone(bool ok) override {
    if (!ok) return Finish(grpc::Status::OK);
    response_.set_sequence(request_.sequence());
    response_.set_stored_sequence(request_.sequence());
    response_.set_state(v1::DRIVE_STATE_DRIVING);
    response_.set_plan_id(1);
    response_.mutable_command()->set_speed(1);
    response_.mutable_command()->set_valid_until(request_.time() + 1);
    StartWrite(&response_);
  }
  void OnWriteDone(bool ok) override { ok ? StartRead(&request_) : Finish(grpc::Status::OK); }
  void OnDone() override { delete this; }

  v1::DriveRequest request_;
  v1::DriveResponse response_;
};

class EchoService final : public v1::PlannerService::CallbackService {
  grpc::ServerBidiReactor<v1::DriveRequest, v1::DriveResponse>* Drive(
      grpc::CallbackServerContext*) override {
    return new EchoStream;
  }
  grpc::ServerUnaryReactor* PutVehicle(grpc::CallbackServerContext* context,
                                       const v1::PutVehicleRequest*,
                                       v1::PutVehicleResponse*) override {
    return Accept(context);
  }
  grpc::ServerUnaryReactor* PutMap(grpc::CallbackServerContext* context, const v1::PutMapRequest*,
                                   v1::PutMapResponse*) override {
    return Accept(context);
  }
  grpc::ServerUnaryReactor* SetMission(grpc::CallbackServerContext* context,
                                       const v1::SetMissionRequest*,
                                       v1::SetMissionResponse*) override {
    return Accept(context);
  }

  static grpc::ServerUnaryReactor* Accept(grpc::CallbackServerContext* context) {
    grpc::ServerUnaryReactor* reactor = context->DefaultReactor();
    reactor->Finish(grpc::Status::OK);
    return reactor;
  }
};

}  // namespace

// The vehicles of one thread.
class FleetLoad::Crew {
 public:
  // Its vehicles are every `stride`th of the fleet, from `first`.
  Crew(const std::string& address, const Fleet& fleet, int first, int stride)
      : fleet_(fleet), vehicles_((fleet.vehicles - first + stride - 1) / stride) {
    grpc::ChannelArguments own_connection;
    own_connection.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
    own_connection.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    dispatcher_ = v1::PlannerService::NewStub(
        grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), own_connection));
    const bool in_hall = fleet.load == Load::kHall || fleet.load == Load::kHallWithTrafficControl;
    has_map_ = in_hall || fleet.load == Load::kScansOnAMap;
    if (has_map_ && first == 0) PutMap(in_hall ? MapOfHall(fleet.vehicles) : MapOfLane());
    const auto stations = StationsInHall(in_hall ? fleet.vehicles : 0);
    for (int i = first; i < fleet.vehicles; i += stride) {
      Vehicle& vehicle = vehicles_[i / stride];
      // Spread over most of a mission, so that they neither replan nor arrive together.
      vehicle.cart = {.id = fleet.prefix + std::to_string(i), .x = 0.5 + i * 0.37};
      vehicle.cart.x = std::fmod(vehicle.cart.x, 0.9 * kMissionLength);
      if (i % 10 == 0) vehicle.posts_from = vehicle.cart.x + 5;
      vehicle.random.seed(i + 1);
      if (in_hall) {
        vehicle.stations = stations[i];
        vehicle.cart.x = stations[i][0].x();
        vehicle.cart.y = stations[i][0].y();
      }
      Enrol(vehicle);
      epoll_event readable{EPOLLIN, {.ptr = &vehicle}};
      Require(epoll_ctl(poller_, EPOLL_CTL_ADD, vehicle.stream.emplace(address).socket(),
                        &readable) == 0,
              "a stream cannot be waited for");
    }
  }

  ~Crew() {
    for (Vehicle& vehicle : vehicles_) vehicle.ordering.wait(true);
    close(poller_);
  }

  // Each vehicle's turn comes `phase` of the way from its own to the next one's.
  Round Drive(double seconds, double phase) {
    const auto after = [](double wait) {
      return std::chrono::duration_cast<Clock::duration>(Seconds(wait));
    };
    const Clock::duration period = after(fleet_.paced ? 1.0 / fleet_.hertz : 0);
    const Clock::time_point began = Clock::now();
    const Clock::time_point end = began + after(seconds);
    const auto later = [](const Vehicle* a, const Vehicle* b) { return a->due > b->due; };
    std::priority_queue<Vehicle*, std::vector<Vehicle*>, decltype(later)> waiting;
    for (Vehicle& vehicle : vehicles_) {
      vehicle.due =
          began + after(Seconds(period).count() * (waiting.size() + phase) / vehicles_.size());
      waiting.push(&vehicle);
    }

    Round round;
    for (size_t driving = vehicles_.size(); driving > 0;) {
      for (; !waiting.empty() && waiting.top()->due <= Clock::now(); waiting.pop()) {
        Send(*waiting.top());
      }
      const auto events = Await(waiting.empty() ? end + after(60) : waiting.top()->due);
      Require(!events.empty() || !waiting.empty(), "the server has stopped answering");
      for (const epoll_event& event : events) {
        auto* const vehicle = static_cast<Vehicle*>(event.data.ptr);
        if (!vehicle->stream->Receive(vehicle->response)) continue;
        Receive(*vehicle, round);
        vehicle->due += period;
        if (Clock::now() < end) {
          waiting.push(vehicle);
        } else {
          --driving;
        }
      }
    }
    return round;
  }

 private:
  void PutMap(v1::Map map) {
    map.set_id(fleet_.prefix);
    map.set_traffic_control(fleet_.load == Load::kHallWithTrafficControl);
    v1::PutMapRequest request;
    *request.mutable_map() = std::move(map);
    v1::PutMapResponse response;
    grpc::ClientContext context;
    Require(dispatcher_->PutMap(&context, request, &response));
  }

  void Enrol(Vehicle& vehicle) {
    v1::PutVehicleRequest put;
    put.mutable_vehicle()->set_id(vehicle.cart.id);
    put.mutable_vehicle()->mutable_profile()->set_radius(0.3);
    put.mutable_vehicle()->mutable_profile()->set_safety_margin(0.05);
    if (has_map_) put.mutable_vehicle()->set_map_id(fleet_.prefix);
    grpc::ClientContext contexts[2];
    v1::PutVehicleResponse was_put;
    v1::SetMissionResponse was_set;
    contexts[0].set_wait_for_ready(true);
    contexts[0].set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(30));
    Require(dispatcher_->PutVehicle(&contexts[0], put, &was_put));
    Require(dispatcher_->SetMission(&contexts[1], vehicle.NextMission(), &was_set));
  }

  // Those whose sockets are readable; none if that takes until `deadline`.
  std::span<const epoll_event> Await(Clock::time_point deadline) {
    constexpr int64_t kGiga = 1'000'000'000;
    const int64_t wait =
        std::max<int64_t>(std::chrono::nanoseconds(deadline - Clock::now()).count(), 0);
    const timespec timeout{wait / kGiga, wait % kGiga};
    const int count =
        epoll_pwait2(poller_, events_.data(), static_cast<int>(events_.size()), &timeout, nullptr);
    return std::span(events_).first(std::max(count, 0));
  }

  void Send(Vehicle& vehicle) {
    const v1::DriveRequest request = vehicle.Report(fleet_.load);
    vehicle.sent = Clock::now();
    vehicle.stream->Send(request);
  }

  void Receive(Vehicle& vehicle, Round& round) {
    const v1::DriveResponse& response = vehicle.response;
    const Seconds round_trip = Clock::now() - vehicle.sent;
    ++round.updates;
    round.plans += response.has_trajectory();
    if (!response.has_trajectory() && response.state() != v1::DRIVE_STATE_PLANNING) {
      round.round_trips.push_back(round_trip.count());
    }
    Require(response.state() != v1::DRIVE_STATE_BLOCKED || !response.waiting_for().empty(),
            "blocked: " + response.message());
    const bool has_arrived = response.state() == v1::DRIVE_STATE_ARRIVED;
    if (std::exchange(vehicle.has_arrived, has_arrived) && !has_arrived) {
      ++round.missions;
      round.prompt_missions += response.has_trajectory();
    }
    for (int step = 0; step < std::lround(1 / (fleet_.hertz * test::Cart::kStep)); ++step) {
      vehicle.cart.Follow(response.command());
    }
    if (has_arrived && vehicle.cart.DistanceTo(vehicle.goal.x(), vehicle.goal.y()) < 1)
      Order(vehicle);
  }

  void Order(Vehicle& vehicle) {
    struct Call {
      v1::SetMissionRequest request;
      v1::SetMissionResponse response;
      grpc::ClientContext context;
    };
    const auto call = std::make_shared<Call>();
    call->request = vehicle.NextMission();
    vehicle.ordering = true;
    dispatcher_->async()->SetMission(&call->context, &call->request, &call->response,
                                     [call, &vehicle](const grpc::Status& status) {
                                       Require(status);
                                       vehicle.ordering = false;
                                       vehicle.ordering.notify_all();
                                     });
  }

  const Fleet fleet_;
  bool has_map_ = false;
  const int poller_ = epoll_create1(EPOLL_CLOEXEC);
  std::array<epoll_event, 32> events_{};
  std::unique_ptr<v1::PlannerService::Stub> dispatcher_;
  std::vector<Vehicle> vehicles_;
};

FleetLoad::FleetLoad(const std::string& address, const Fleet& fleet) {
  for (int i = 0; i < fleet.threads; ++i) {
    crews_.push_back(std::make_unique<Crew>(address, fleet, i, fleet.threads));
  }
}

FleetLoad::~FleetLoad() = default;

Round FleetLoad::Drive(double seconds) {
  const Clock::time_point began = Clock::now();
  std::vector<std::future<Round>> parts;
  parts.reserve(crews_.size());
  for (const auto& crew : crews_) {
    parts.push_back(std::async(std::launch::async, &Crew::Drive, crew.get(), seconds,
                               1.0 * parts.size() / crews_.size()));
  }
  Round round;
  for (std::future<Round>& part : parts) {
    const Round done = part.get();
    round.updates += done.updates;
    round.plans += done.plans;
    round.missions += done.missions;
    round.prompt_missions += done.prompt_missions;
    round.round_trips.insert(round.round_trips.end(), done.round_trips.begin(),
                             done.round_trips.end());
  }
  round.seconds = Seconds(Clock::now() - began).count();
  std::ranges::sort(round.round_trips);
  return round;
}

void ServeEcho(const std::string& address) {
  EchoService service;
  grpc::ServerBuilder builder;
  builder.AddListeningPort(address, grpc::InsecureServerCredentials()).RegisterService(&service);
  if (const auto server = builder.BuildAndStart()) server->Wait();
  std::exit(EXIT_FAILURE);
}

}  // namespace fairway::bench
