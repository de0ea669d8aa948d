// Gazebo's half of the stand-in for ros_gz_bridge, since Gazebo's transport has no Python binding on conda-forge.
// Usage: gazebo_pipe TWIST_TOPIC TOPIC...
// Each message of a TOPIC is written as a line of its name, the size of its `data` and its other fields in JSON, and
// then that data. Each line that is read is a Twist in JSON.

#include <google/protobuf/util/json_util.h>
#include <gz/msgs/twist.pb.h>

#include <functional>
#include <gz/transport/Node.hh>
#include <iostream>
#include <memory>
#include <mutex>
#include <string>

int main(int count, char **arguments) {
  namespace protobuf = google::protobuf;
  std::mutex output;
  std::cin.tie(nullptr);
  gz::transport::Node node;

  for (int index = 2; index < count; ++index) {
    std::function<void(const protobuf::Message &)> write = [&, index](const protobuf::Message &message) {
      std::unique_ptr<protobuf::Message> rest(message.New());
      rest->CopyFrom(message);
      std::string json, data;
      if (const auto *field = rest->GetDescriptor()->FindFieldByName("data")) {
        data = rest->GetReflection()->GetString(*rest, field);
        rest->GetReflection()->ClearField(rest.get(), field);
      }
      if (protobuf::util::MessageToJsonString(*rest, &json).ok()) {
        std::lock_guard lock(output);
        std::cout << arguments[index] << ' ' << data.size() << ' ' << json << '\n' << data << std::flush;
      }
    };
    if (!node.Subscribe(arguments[index], write)) return 1;
  }

  auto twists = node.Advertise<gz::msgs::Twist>(arguments[1]);
  for (std::string line; std::getline(std::cin, line);) {
    gz::msgs::Twist twist;
    if (!protobuf::util::JsonStringToMessage(line, &twist).ok() || !twists.Publish(twist)) return 1;
  }
}
