<?xml version="1.0"?>
<!-- Explores a scene in Gazebo Harmonic, writes the results to `out`, and ends by itself unless a viewer is on. -->
<launch>
  <arg name="map_name" default="" description="A built-in scene, a Gazebo world, a map_config file, or a mesh or cloud; empty for the office"/>
  <arg name="robot" default="paper" description="paper, d435i, lidar, or a uav_model file"/>
  <arg name="planner" default="falcon" description="The planner, by the names of `falcon explore`"/>
  <arg name="config" default="" description="A settings file"/>
  <arg name="seed" default="0" description="Moves the start a little"/>
  <arg name="out" default="falcon-out" description="The folder for the results"/>
  <arg name="rviz" default="false" description="Start rviz2, and keep running after the end"/>
  <arg name="gui" default="false" description="Open Gazebo's window, and keep running after the end"/>
  <arg name="time_limit" default="900" description="The run ends after this much simulated time, s"/>
  <arg name="speed" default="1" description="The most simulated seconds in one second"/>

  <let name="share" value="$(find-pkg-share falcon_ros)"/>
  <!-- On Humble, ROS_LOCALHOST_ONLY does not close the interfaces that a profile opens. -->
  <let name="profile." value="fastdds.xml"/>
  <let name="profile.0" value="fastdds.xml"/>
  <let name="profile.1" value="fastdds_localhost.xml"/>
  <let name="profile" value="$(var share)/config/$(var profile.$(env ROS_LOCALHOST_ONLY 0))"/>
  <set_env name="FASTRTPS_DEFAULT_PROFILES_FILE" value="$(env FASTRTPS_DEFAULT_PROFILES_FILE $(var profile))"/>

  <!-- First, so that a missing rviz2 ends the launch before any node has started. -->
  <include file="$(var share)/launch/rviz.launch.xml" if="$(var rviz)">
    <arg name="frame" value="world"/>
  </include>

  <!-- It starts and ends Gazebo and ros_gz_bridge. -->
  <node pkg="falcon_ros" exec="gazebo_node" namespace="/" output="screen">
    <param name="map_name" value="$(var map_name)" type="str"/>
    <param name="robot" value="$(var robot)" type="str"/>
    <param name="planner" value="$(var planner)" type="str"/>
    <param name="config" value="$(var config)" type="str"/>
    <param name="seed" value="$(var seed)"/>
    <param name="out" value="$(var out)" type="str"/>
    <param name="stay" value="$(var rviz)"/>
    <param name="gui" value="$(var gui)"/>
    <param name="time_limit" value="$(var time_limit)"/>
    <param name="speed" value="$(var speed)"/>
  </node>
  <node pkg="falcon_ros" exec="mapping_node" namespace="/" output="screen">
    <param name="simulated" value="true"/>
    <param name="use_sim_time" value="true"/>
    <remap from="points" to="lidar/points"/>
  </node>
  <node pkg="falcon_ros" exec="decomposition_node" namespace="/" output="screen">
    <param name="simulated" value="true"/>
    <param name="use_sim_time" value="true"/>
  </node>
  <node pkg="falcon_ros" exec="planning_node" namespace="/" output="screen">
    <param name="simulated" value="true"/>
    <param name="use_sim_time" value="true"/>
  </node>
  <node pkg="falcon_ros" exec="trajectory_node" namespace="/" output="screen">
    <param name="simulated" value="true"/>
    <param name="use_sim_time" value="true"/>
  </node>
</launch>
