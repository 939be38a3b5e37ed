#include "nav2.hpp"

#include <tf2_ros/buffer.h>
#include <tf2_ros/create_timer_ros.h>
#include <tf2_ros/transform_listener.h>

#include <chrono>
#include <nav2_util/odometry_utils.hpp>
#include <nav_msgs/msg/path.hpp>
#include <rclcpp/rclcpp.hpp>
#include <string>
#include <thread>
#include <vector>

namespace missiontree {
namespace {

using geometry_msgs::msg::PoseStamped;
using nav_msgs::msg::Path;
using std::chrono::milliseconds;
using Poses = std::vector<PoseStamped>;

Json poseToJson(const PoseStamped& stamped) {
  const auto& p = stamped.pose.position;
  const auto& q = stamped.pose.orientation;
  Json json{{"position", {{"x", p.x}, {"y", p.y}, {"z", p.z}}},
            {"orientation", {{"x", q.x}, {"y", q.y}, {"z", q.z}, {"w", q.w}}}};
  if (!stamped.header.frame_id.empty()) json["frame"] = stamped.header.frame_id;
  return json;
}

PoseStamped poseFromJson(const Json& json, const std::string& globalFrame) {
  PoseStamped stamped;
  stamped.header.frame_id = json.value("frame", globalFrame);
  const Json& p = json.at("position");
  const Json& q = json.at("orientation");
  stamped.pose.position.set__x(p.at("x")).set__y(p.at("y")).set__z(p.at("z"));
  stamped.pose.orientation.set__x(q.at("x")).set__y(q.at("y")).set__z(q.at("z")).set__w(q.at("w"));
  return stamped;
}

Json posesToJson(const Poses& poses) {
  Json json = Json::array();
  for (const auto& pose : poses) json.push_back(poseToJson(pose));
  return json;
}

void shareMessages(const std::string& globalFrame) {
  const auto pose = [globalFrame](const Json& json) { return poseFromJson(json, globalFrame); };
  const auto poses = [pose](const Json& json) {
    Poses list;
    for (const Json& item : json.get_ref<const Json::array_t&>()) list.push_back(pose(item));
    return list;
  };
  share<PoseStamped>("pose", poseToJson, pose);
  share<Poses>("pose[]", posesToJson, poses);
  share<Path>(
      "path",
      [](const Path& path) {
        // Planners often name the frame only in the path's header.
        Poses framed = path.poses;
        for (auto& each : framed) {
          if (each.header.frame_id.empty()) each.header.frame_id = path.header.frame_id;
        }
        return Json{{"poses", posesToJson(framed)}};
      },
      [poses, globalFrame](const Json& json) {
        Path path;
        path.poses = poses(json.at("poses"));
        path.header.frame_id = path.poses.empty() ? globalFrame : path.poses.front().header.frame_id;
        return path;
      });
}

/** A node that has the navigator's parameters, and its name with a suffix. The navigator itself is the executor's. */
rclcpp::Node::SharedPtr nodeBesideNavigator(const std::string& suffix) {
  const auto quiet = rclcpp::NodeOptions().start_parameter_services(false).enable_rosout(false);
  const auto navigator = std::make_shared<rclcpp::Node>("bt_navigator", quiet);
  rclcpp::NodeOptions options;
  options.arguments({"--ros-args", "-r", std::string("__node:=") + navigator->get_name() + suffix});
  for (const auto& given : navigator->get_node_parameters_interface()->get_parameter_overrides()) {
    options.append_parameter_override(given.first, given.second);
  }
  return std::make_shared<rclcpp::Node>("_", options);
}

/** As in bt_navigator, the nodes' ROS node is spun by themselves, and another one listens to TF and odometry. */
class Nav2Context {
 public:
  explicit Nav2Context(BT::Blackboard& blackboard) {
    const auto node = nodeBesideNavigator("_rclcpp_node");
    const auto parameter = [&](const std::string& name, auto fallback) {
      if (!node->has_parameter(name)) node->declare_parameter(name, fallback);
      return node->get_parameter(name).get_value<decltype(fallback)>();
    };
    shareMessages(parameter("global_frame", std::string("map")));
    parameter("robot_base_frame", std::string("base_link"));
    parameter("transform_tolerance", 0.1);

    listening_ = nodeBesideNavigator("_listener");
    const auto tf = std::make_shared<tf2_ros::Buffer>(listening_->get_clock());
    tf->setCreateTimerInterface(std::make_shared<tf2_ros::CreateTimerROS>(listening_->get_node_base_interface(),
                                                                          listening_->get_node_timers_interface()));
    tf->setUsingDedicatedThread(true);
    listener_ = std::make_unique<tf2_ros::TransformListener>(*tf, listening_, false);
    const auto odometry =
        std::make_shared<nav2_util::OdomSmoother>(listening_, 0.3, parameter("odom_topic", std::string("odom")));

    blackboard.set("node", node);
    blackboard.set("tf_buffer", tf);
    blackboard.set("odom_smoother", odometry);
    blackboard.set("server_timeout", milliseconds(parameter("default_server_timeout", 20)));
    blackboard.set("bt_loop_duration", milliseconds(parameter("bt_loop_duration", 10)));
    blackboard.set("wait_for_service_timeout", milliseconds(parameter("wait_for_service_timeout", 1000)));
    blackboard.set("initial_pose_received", false);
    blackboard.set("number_recoveries", 0);
    spinner_ = std::thread([this] { rclcpp::spin(listening_); });
  }

  ~Nav2Context() {
    rclcpp::shutdown();
    spinner_.join();
  }

  Nav2Context(const Nav2Context&) = delete;
  Nav2Context& operator=(const Nav2Context&) = delete;

 private:
  rclcpp::Node::SharedPtr listening_;
  std::unique_ptr<tf2_ros::TransformListener> listener_;
  std::thread spinner_;
};

}  // namespace

std::shared_ptr<void> provideForNav2(int argc, char** argv, BT::Blackboard& blackboard) {
  // A signal must leave ROS up, or a halt could not cancel its goal.
  rclcpp::init(argc, argv, rclcpp::InitOptions(), rclcpp::SignalHandlerOptions::None);
  return std::make_shared<Nav2Context>(blackboard);
}

}  // namespace missiontree
