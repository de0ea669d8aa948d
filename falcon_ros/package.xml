<?xml version="1.0"?>
<?xml-model href="http://download.ros.org/schema/package_format3.xsd" schematypens="http://www.w3.org/2001/XMLSchema"?>
<package format="3">
  <name>falcon_ros</name>
  <version>0.1.0</version>
  <description>
    Fast autonomous exploration for drones, after the FALCON paper: the mapping, decomposition, planning and
    trajectory nodes, a simulator, and their launch files.
  </description>
  <maintainer email="maintainers@falcon.invalid">FALCON for ROS 2 maintainers</maintainer>
  <license>Apache-2.0</license>

  <depend>builtin_interfaces</depend>
  <depend>diagnostic_msgs</depend>
  <depend>falcon_msgs</depend>
  <depend>geometry_msgs</depend>
  <depend>nav_msgs</depend>
  <depend>sensor_msgs</depend>
  <depend>std_msgs</depend>
  <depend>std_srvs</depend>
  <depend>visualization_msgs</depend>

  <!-- rclrs links these. -->
  <depend>example_interfaces</depend>
  <depend>rcl</depend>
  <depend>rcl_action</depend>
  <depend>rcl_interfaces</depend>
  <depend>rosgraph_msgs</depend>
  <depend>test_msgs</depend>

  <exec_depend>launch_ros</exec_depend>
  <exec_depend>launch_xml</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rviz2</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>
  <!-- mavros_msgs, px4_msgs or quadrotor_msgs is loaded at run time, and only if `controller` or `odometry` asks for it. -->

  <test_depend>python3-numpy</test_depend>
  <test_depend>python3-pytest</test_depend>
  <test_depend>python3-yaml</test_depend>
  <test_depend>rclpy</test_depend>

  <export>
    <build_type>ament_cargo</build_type>
  </export>
</package>
