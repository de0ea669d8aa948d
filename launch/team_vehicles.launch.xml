<?xml version="1.0"?>
<!-- Part of team.launch.xml: the nodes of one simulated vehicle. XML has no loops, so it includes itself for the next. -->
<launch>
  <!-- The namespace with a slash before it and none after, or empty. -->
  <let name="team" value="$(eval '(&quot;/&quot; + &quot;$(var namespace)&quot;.strip(&quot;/&quot;)).rstrip(&quot;/&quot;)')"/>

  <node pkg="falcon_ros" exec="mapping_node" namespace="$(var team)/uav$(var vehicle_id)" output="screen">
    <param name="simulated" value="true"/>
    <param name="use_sim_time" value="true"/>
    <param name="vehicle_id" value="$(var vehicle_id)"/>
    <remap from="/clock" to="$(var team)/clock"/>
    <remap from="sim/task" to="$(var team)/sim/task"/>
  </node>
  <node pkg="falcon_ros" exec="decomposition_node" namespace="$(var team)/uav$(var vehicle_id)" output="screen">
    <param name="simulated" value="true"/>
    <param name="use_sim_time" value="true"/>
    <param name="vehicle_id" value="$(var vehicle_id)"/>
    <remap from="/clock" to="$(var team)/clock"/>
    <remap from="sim/task" to="$(var team)/sim/task"/>
  </node>
  <node pkg="falcon_ros" exec="planning_node" namespace="$(var team)/uav$(var vehicle_id)" output="screen">
    <param name="simulated" value="true"/>
    <param name="use_sim_time" value="true"/>
    <param name="vehicle_id" value="$(var vehicle_id)"/>
    <remap from="/clock" to="$(var team)/clock"/>
    <remap from="sim/task" to="$(var team)/sim/task"/>
  </node>
  <node pkg="falcon_ros" exec="trajectory_node" namespace="$(var team)/uav$(var vehicle_id)" output="screen">
    <param name="simulated" value="true"/>
    <param name="use_sim_time" value="true"/>
    <param name="vehicle_id" value="$(var vehicle_id)"/>
    <remap from="/clock" to="$(var team)/clock"/>
    <remap from="sim/task" to="$(var team)/sim/task"/>
    <remap from="/team/radio" to="$(var team)/team/radio"/>
    <remap from="goal_pose" to="$(var team)/goal_pose"/>
  </node>

  <include file="$(var share)/launch/team_vehicles.launch.xml" if="$(eval '$(var vehicle_id) &lt; $(var vehicles) &lt;= 16')">
    <arg name="vehicle_id" value="$(eval '$(var vehicle_id) + 1')"/>
  </include>
</launch>
