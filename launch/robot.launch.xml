<?xml version="1.0"?>
<!-- The four on-board nodes. The drivers, the estimator and the controller are started apart: see docs/robot.md. -->
<launch>
  <let name="share" value="$(find-pkg-share falcon_ros)"/>

  <arg name="config" default="$(var share)/config/robot.yaml" description="The settings file, with the box to explore"/>
  <arg name="sensor" default="d435i" description="The range sensor">
    <choice value="d435i"/>
    <choice value="lidar"/>
  </arg>
  <arg name="controller" default="mavros" description="Who flies the commands; mavros for PX4 through MAVROS, falcon for planning/pos_cmd alone">
    <choice value="mavros"/>
    <choice value="px4"/>
    <choice value="ardupilot"/>
    <choice value="px4ctrl"/>
    <choice value="falcon"/>
  </arg>

  <let name="mavros.odometry" value="mavros"/>
  <let name="px4.odometry" value="px4"/>
  <let name="ardupilot.odometry" value="mavros"/>
  <let name="px4ctrl.odometry" value="mavros"/>
  <let name="falcon.odometry" value="mavros"/>

  <arg name="odometry" default="$(var $(var controller).odometry)" description="The estimator; the default is px4 for that controller, and otherwise mavros">
    <choice value="mavros"/>
    <choice value="px4"/>
    <choice value="isaac_vslam"/>
    <choice value="vins_fusion"/>
    <choice value="openvins"/>
    <choice value="fast_lio"/>
    <choice value="standard"/>
  </arg>

  <let name="mavros.topic" value="mavros/local_position/odom"/>
  <let name="mavros.frame" value="map"/>
  <let name="px4.topic" value="odom"/>
  <let name="px4.frame" value="map"/>
  <let name="isaac_vslam.topic" value="visual_slam/tracking/odometry"/>
  <let name="isaac_vslam.frame" value="odom"/>
  <let name="vins_fusion.topic" value="imu_propagate"/>
  <let name="vins_fusion.frame" value="world"/>
  <let name="openvins.topic" value="ov_msckf/odomimu"/>
  <let name="openvins.frame" value="global"/>
  <let name="fast_lio.topic" value="Odometry"/>
  <let name="fast_lio.frame" value="camera_init"/>
  <let name="standard.topic" value="odom"/>
  <let name="standard.frame" value="odom"/>

  <arg name="odom_topic" default="$(var $(var odometry).topic)" description="nav_msgs/Odometry; the default follows `odometry`. px4 has a topic of its own"/>
  <arg name="frame" default="$(var $(var odometry).frame)" description="The odometry's frame; the default follows `odometry`"/>
  <arg name="depth_topic" default="camera/camera/depth/image_rect_raw" description="sensor_msgs/Image"/>
  <arg name="camera_info_topic" default="camera/camera/depth/camera_info" description="sensor_msgs/CameraInfo"/>
  <arg name="points_topic" default="livox/lidar" description="sensor_msgs/PointCloud2"/>
  <arg name="start_topic" default="goal_pose" description="A geometry_msgs/PoseStamped here starts the mission"/>
  <arg name="planner" default="falcon" description="The planner, by the names of `falcon explore`"/>
  <arg name="load_map" default="" description="A saved map to go on from"/>
  <arg name="save_map" default="falcon-out/map.falcon" description="The file that exploration/save_map writes"/>
  <arg name="rviz" default="false" description="Start rviz2 on this host"/>
  <arg name="namespace" default="/" description="Moves every topic and service"/>
  <arg name="vehicles" default="0" description="How many vehicles the team has; 0 to fly alone. See docs/teams.md"/>
  <arg name="vehicle_id" default="1" description="This vehicle's number in its team, from 1"/>
  <!-- The default is a list, since ROS keeps an earlier string over a later list, such as the one in `config`. -->
  <arg name="odometry_origin" default="[0.0, 0.0, 0.0, 0.0, 0.0, 0.0]" description="Where odometry's origin is in the team's frame: x, y, z, m, then roll, pitch, yaw, degrees"/>
  <arg name="use_sim_time" default="false" description="Take the time from /clock"/>

  <!-- On Humble, ROS_LOCALHOST_ONLY does not close the interfaces that a profile opens. -->
  <let name="profile." value="fastdds.xml"/>
  <let name="profile.0" value="fastdds.xml"/>
  <let name="profile.1" value="fastdds_localhost.xml"/>
  <let name="profile" value="$(var share)/config/$(var profile.$(env ROS_LOCALHOST_ONLY 0))"/>
  <set_env name="FASTRTPS_DEFAULT_PROFILES_FILE" value="$(env FASTRTPS_DEFAULT_PROFILES_FILE $(var profile))"/>

  <!-- First, so that a missing rviz2 ends the launch before any node has started. -->
  <include file="$(var share)/launch/rviz.launch.xml" if="$(var rviz)"/>

  <!-- The team's arguments come before `config`, so that their defaults do not undo what it sets. -->
  <node pkg="falcon_ros" exec="mapping_node" namespace="$(var namespace)" output="screen" respawn="true" respawn_delay="1.0">
    <param from="$(var share)/config/vehicle.yaml"/>
    <param from="$(var share)/config/sensors/$(var sensor).yaml"/>
    <param name="vehicles" value="$(var vehicles)"/>
    <param name="vehicle_id" value="$(var vehicle_id)"/>
    <param name="odometry_origin" value="$(var odometry_origin)"/>
    <param from="$(var config)"/>
    <param name="frame" value="$(var frame)"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
    <param name="load_map" value="$(var load_map)" type="str"/>
    <param name="save_map" value="$(var save_map)" type="str"/>
    <param name="odometry" value="$(var odometry)"/>
    <remap from="odom" to="$(var odom_topic)"/>
    <remap from="depth/image" to="$(var depth_topic)"/>
    <remap from="depth/camera_info" to="$(var camera_info_topic)"/>
    <remap from="points" to="$(var points_topic)"/>
  </node>

  <node pkg="falcon_ros" exec="decomposition_node" namespace="$(var namespace)" output="screen" respawn="true" respawn_delay="1.0">
    <param from="$(var share)/config/vehicle.yaml"/>
    <param from="$(var share)/config/sensors/$(var sensor).yaml"/>
    <param name="odometry_origin" value="$(var odometry_origin)"/>
    <param from="$(var config)"/>
    <param name="frame" value="$(var frame)"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
    <param name="odometry" value="$(var odometry)"/>
    <remap from="odom" to="$(var odom_topic)"/>
  </node>

  <node pkg="falcon_ros" exec="planning_node" namespace="$(var namespace)" output="screen" respawn="true" respawn_delay="1.0">
    <param from="$(var share)/config/vehicle.yaml"/>
    <param from="$(var share)/config/sensors/$(var sensor).yaml"/>
    <param name="vehicles" value="$(var vehicles)"/>
    <param name="vehicle_id" value="$(var vehicle_id)"/>
    <param from="$(var config)"/>
    <param name="frame" value="$(var frame)"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
    <param name="planner" value="$(var planner)"/>
    <param name="controller" value="$(var controller)"/>
  </node>

  <node pkg="falcon_ros" exec="trajectory_node" namespace="$(var namespace)" output="screen" respawn="true" respawn_delay="1.0">
    <param from="$(var share)/config/vehicle.yaml"/>
    <param from="$(var share)/config/sensors/$(var sensor).yaml"/>
    <param name="vehicles" value="$(var vehicles)"/>
    <param name="vehicle_id" value="$(var vehicle_id)"/>
    <param name="odometry_origin" value="$(var odometry_origin)"/>
    <param from="$(var config)"/>
    <param name="frame" value="$(var frame)"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
    <param name="controller" value="$(var controller)"/>
    <param name="odometry" value="$(var odometry)"/>
    <remap from="odom" to="$(var odom_topic)"/>
    <remap from="goal_pose" to="$(var start_topic)"/>
  </node>
</launch>
