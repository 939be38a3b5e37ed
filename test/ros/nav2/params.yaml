# Nav2 for a loopback robot with no sensors. The lifecycle manager has its defaults.
bt_navigator:
  ros__parameters:
    global_frame: map
    robot_base_frame: base_link
    odom_topic: /odom
    bt_loop_duration: 10
    # With the usual 20, Nav2's own navigator gives up on servers that share a busy computer.
    default_server_timeout: 2000
    wait_for_service_timeout: 5000
    plugin_lib_names:
      - nav2_compute_path_to_pose_action_bt_node
      - nav2_compute_path_through_poses_action_bt_node
      - nav2_follow_path_action_bt_node
      - nav2_back_up_action_bt_node
      - nav2_spin_action_bt_node
      - nav2_wait_action_bt_node
      - nav2_clear_costmap_service_bt_node
      - nav2_goal_updated_condition_bt_node
      - nav2_rate_controller_bt_node
      - nav2_recovery_node_bt_node
      - nav2_remove_passed_goals_action_bt_node
      - nav2_pipeline_sequence_bt_node
      - nav2_round_robin_node_bt_node

lifecycle_manager:
  ros__parameters:
    autostart: true

controller_server:
  ros__parameters:
    enable_stamped_cmd_vel: false
    # The names that Lyrical's trees ask for.
    goal_checker_plugins: [general_goal_checker]
    general_goal_checker: { plugin: "nav2_controller::SimpleGoalChecker" }
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      desired_linear_vel: 0.5
      transform_tolerance: 1.0

local_costmap:
  local_costmap:
    ros__parameters:
      global_frame: odom
      rolling_window: true
      width: 3
      height: 3
      resolution: 0.1
      robot_radius: 0.22
      transform_tolerance: 1.0
      publish_frequency: 2.0
      plugins: [inflation_layer]
      inflation_layer: { plugin: "nav2_costmap_2d::InflationLayer" }

global_costmap:
  global_costmap:
    ros__parameters:
      update_frequency: 1.0
      robot_radius: 0.22
      transform_tolerance: 1.0
      plugins: [static_layer, inflation_layer]
      static_layer: { plugin: "nav2_costmap_2d::StaticLayer" }
      inflation_layer: { plugin: "nav2_costmap_2d::InflationLayer" }

behavior_server:
  ros__parameters:
    enable_stamped_cmd_vel: false
    transform_tolerance: 1.0
