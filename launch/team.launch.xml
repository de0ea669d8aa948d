<?xml version="1.0"?>
<!-- A team explores a simulated scene. Each vehicle has the four on-board nodes, in the namespace uav1, uav2 and so on. -->
<launch>
  <arg name="vehicles" default="2" description="How many vehicles fly, up to 16"/>
  <arg name="map_name" default="" description="A built-in scene, a map_config file, or a mesh or cloud; empty for the office"/>
  <arg name="planner" default="falcon" description="The planner, by the names of `falcon explore`"/>
  <arg name="robot" default="paper" description="paper, d435i, lidar, or a uav_model file"/>
  <arg name="config" default="" description="A settings file"/>
  <arg name="condition" default="" description="Makes the world unkind, such as people=6,radio_range=10,radio_loss=0.3"/>
  <arg name="seed" default="0" description="Seeds the start and whatever else is random"/>
  <arg name="out" default="falcon-out" description="The folder for the results"/>
  <arg name="rviz" default="false" description="Start rviz2, and keep running after the end"/>
  <arg name="time_limit" default="900" description="The run ends after this much simulated time, s"/>
  <arg name="speed" default="1" description="The most simulated seconds in one second"/>
  <arg name="lockstep" default="true" description="Simulated time waits for nodes that are late"/>
  <arg name="namespace" default="/" description="Moves every topic and service, and the clock"/>

  <let name="share" value="$(find-pkg-share falcon_ros)"/>
  <!-- On Humble, ROS_LOCALHOST_ONLY does not close the interfaces that a profile opens. -->
  <let name="profile." value="fastdds.xml"/>
  <let name="profile.0" value="fastdds.xml"/>
  <let name="profile.1" value="fastdds_localhost.xml"/>
  <let name="profile" value="$(var share)/config/$(var profile.$(env ROS_LOCALHOST_ONLY 0))"/>
  <set_env name="FASTRTPS_DEFAULT_PROFILES_FILE" value="$(env FASTRTPS_DEFAULT_PROFILES_FILE $(var profile))"/>

  <!-- First, so that a missing rviz2 ends the launch before any node has started. -->
  <include file="$(var share)/launch/team_rviz.launch.xml" if="$(var rviz)">
    <arg name="frame" value="world"/>
  </include>

  <node pkg="falcon_ros" exec="sim_node" namespace="$(var namespace)" output="screen">
    <param name="vehicles" value="$(var vehicles)"/>
    <param name="map_name" value="$(var map_name)" type="str"/>
    <param name="planner" value="$(var planner)" type="str"/>
    <param name="robot" value="$(var robot)" type="str"/>
    <param name="config" value="$(var config)" type="str"/>
    <param name="condition" value="$(var condition)" type="str"/>
    <param name="seed" value="$(var seed)"/>
    <param name="out" value="$(var out)" type="str"/>
    <param name="stay" value="$(var rviz)"/>
    <param name="time_limit" value="$(var time_limit)"/>
    <param name="speed" value="$(var speed)"/>
    <param name="lockstep" value="$(var lockstep)"/>
    <remap from="/clock" to="clock"/>
    <remap from="/team/radio" to="team/radio"/>
  </node>

  <include file="$(var share)/launch/team_vehicles.launch.xml">
    <arg name="vehicle_id" value="1"/>
  </include>
</launch>
