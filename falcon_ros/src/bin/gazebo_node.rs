fn main() -> std::process::ExitCode {
    falcon_ros::main("gazebo_node", falcon_ros::sim::gazebo::run)
}
