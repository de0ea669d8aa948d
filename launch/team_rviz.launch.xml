<?xml version="1.0"?>
<!-- The viewer of a team whose vehicles are in the namespaces uav1, uav2 and so on. -->
<launch>
  <arg name="frame" default="map" description="The name of the frame that the team shares; world in simulation"/>
  <arg name="namespace" default="/" description="The namespace above the vehicles' own"/>

  <node pkg="rviz2" exec="rviz2" namespace="$(var namespace)" args="-d $(find-pkg-share falcon_ros)/config/team.rviz -f $(var frame)"/>
</launch>
